#!/usr/bin/env bash
# Proves that the model test can fail: it breaks each rule on purpose, and the test must catch it.
set -euo pipefail

cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# mutate WHAT FILE ORIGINAL BROKEN FINDING
mutate() {
	local what=$1 file=$PWD/internal/$2 original=$3 broken=$4 finding=$5 source
	source=$(<"$file")
	if [[ $source != *"$original"* ]]; then
		echo "$file no longer has the text that $0 changes: $original" >&2
		exit 1
	fi
	printf '%s\n' "${source/"$original"/"$broken"}" >"$work/broken.go"
	printf '{"Replace": {"%s": "%s"}}' "$file" "$work/broken.go" >"$work/overlay.json"

	go test -vet=off -overlay "$work/overlay.json" -run '^TestAtMostOnce$' ./internal/filing -histories 2000 >"$work/log" 2>&1 || true
	if ! grep -Eq "seed [0-9]+: ($finding)" "$work/log"; then
		head -n 20 "$work/log" | cut -c 1-300
		echo "The model test did not catch: $what" >&2
		exit 1
	fi
	echo "Caught: $what"
}

mutate 'a create whose outcome is unknown is sent again' filing/send.go \
	'eppclient.Retry(ctx, eppclient.SafeToResend,' 'eppclient.Retry(ctx, eppclient.OutcomeUnknown,' \
	'duplicate filing'
mutate 'rule 1, an inference is final' lifecycle/read.go \
	'case f.State == NotFiled:' 'case f.State == Missing || f.State == Lost: r.settle(Lost, EarlierProof, ""); case f.State == NotFiled:' \
	'wrong status after recovery'
mutate 'rule 1, a refusal is taken for absence' filing/observe.go \
	'case code == eppclient.CodeObjectDoesNotExist:' 'case eppclient.Refused(err):' \
	'duplicate filing|lost track|more than the plan said|wrong status'
mutate 'rule 2, a successor is filed whatever the old ID says' lifecycle/create.go \
	'case isOver, isSpent(custody, earlier):' 'case isOver, isSpent(custody, earlier), custody == Own:' \
	'duplicate filing'
mutate 'rule 2, a domain is ours on the sponsor alone' lifecycle/ownership.go \
	'return r.testOrigin(domain)' 'return finding{owner: us}' \
	".* takes the domain of|another customer's domain"
mutate 'rule 3, a removal does more than its plan said' lifecycle/removal.go \
	'announced := r.Plan(AsStored(planned))' 'announced := r.Plan(fresh)' \
	'more than the plan said'
mutate 'rule 3, a plan that adopts is not sealed' filing/earlier.go \
	'j.seal = adopts(found.Filing)' 'j.seal = ""' \
	'more than the plan said|duplicate filing'
mutate 'rule 4, two resources may have a stake in one filing' lifecycle/roster.go \
	'&& pair.clashes() {' '&& false {' \
	'given up while still configured|duplicate filing|more than the plan said'
