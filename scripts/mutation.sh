#!/usr/bin/env bash
# Proves that the model test can fail: it must catch an engine that resends a create whose outcome is unknown.
set -euo pipefail

cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

original=$PWD/internal/filing/send.go
sed 's/eppclient.Retry(ctx, eppclient.SafeToResend,/eppclient.Retry(ctx, eppclient.OutcomeUnknown,/' "$original" >"$work/send.go"
if cmp -s "$original" "$work/send.go"; then
	echo "send.go no longer has the line that $0 changes." >&2
	exit 1
fi
printf '{"Replace": {"%s": "%s"}}' "$original" "$work/send.go" >"$work/overlay.json"

go test -vet=off -overlay "$work/overlay.json" -run '^TestAtMostOnce$' ./internal/filing >"$work/log" 2>&1 || true
if ! grep -m 1 -o 'seed [0-9]*: duplicate filing.*' "$work/log"; then
	head -n 40 "$work/log"
	echo "The model test did not catch the resend." >&2
	exit 1
fi
echo "The model test caught the resend, as it should."
