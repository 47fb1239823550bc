#!/usr/bin/env bash
# Runs each fuzz target for the given time, such as 2m.
set -euo pipefail

cd "$(dirname "$0")/.."
for package in $(go list ./...); do
	for target in $(go test -list '^Fuzz' "$package" | grep '^Fuzz' || true); do
		# By default, shrinking one large input can take the whole time.
		go test -run '^$' -fuzz "^$target\$" -fuzztime "$1" -fuzzminimizetime 20x "$package"
	done
done
