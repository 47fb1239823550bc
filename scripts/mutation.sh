#!/usr/bin/env bash
# Proves that the model test can fail: it breaks each rule on purpose, and the test must catch it.
set -euo pipefail

cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# mutate WHAT FILE ORIGINAL BROKEN
mutate() {
	local what=$1 file=$PWD/internal/$2 original=$3 broken=$4 source finding
	source=$(<"$file")
	if [[ $source != *"$original"* ]]; then
		echo "$file no longer has the text that $0 changes: $original" >&2
		exit 1
	fi
	printf '%s\n' "${source/"$original"/"$broken"}" >"$work/broken.go"
	printf '{"Replace": {"%s": "%s"}}' "$file" "$work/broken.go" >"$work/overlay.json"

	go test -vet=off -overlay "$work/overlay.json" -run '^TestAtMostOnce$' ./internal/filing -histories 2000 >"$work/log" 2>&1 || true
	# Which breach shows first depends on the scheduling of goroutines. A build error is none.
	if ! finding=$(grep -Eom 1 'seed [0-9]+: [^:{]+' "$work/log"); then
		head -n 20 "$work/log" | cut -c 1-300
		echo "The model test did not catch: $what" >&2
		exit 1
	fi
	echo "Caught: $what ($finding)"
}

mutate 'a create whose outcome is unknown is sent again' dispatch/turn.go \
	'r.brake.noteLoss(err, t.wasSlow, now)' 'r.turnAway(t, busy, now)'
mutate 'rule 1, an inference is final' lifecycle/read.go \
	'case f.State == NotFiled:' 'case f.State == Missing || f.State == Lost: r.settle(Lost, EarlierProof, ""); case f.State == NotFiled:'
mutate 'rule 1, a refusal is taken for absence' filing/observe.go \
	'case code == eppclient.CodeObjectDoesNotExist:' 'case eppclient.Refused(err):'
mutate 'rule 2, a successor is filed whatever the old ID says' lifecycle/create.go \
	'case isOver, isSpent(custody, earlier):' 'case isOver, isSpent(custody, earlier), custody == Own:'
mutate 'rule 2, a domain is ours on the sponsor alone' lifecycle/ownership.go \
	'return r.testOrigin(domain)' 'return finding{owner: us}'
mutate 'rule 3, a removal does more than its plan said' lifecycle/removal.go \
	'announced := r.Plan(AsStored(planned))' 'announced := r.Plan(fresh)'
mutate 'rule 3, a plan that adopts is not sealed' filing/earlier.go \
	'j.seal = adopts(found.Filing)' 'j.seal = ""'
mutate 'rule 4, two resources may have a stake in one filing' lifecycle/roster.go \
	'&& pair.clashes() {' '&& false {'
mutate 'rule 4, a targeted plan gives up what another resource has' lifecycle/removal.go \
	'case r.IsTargeted && r.MayBeShared:' 'case false:'
mutate 'rule 4, an alias gives up what another has' lifecycle/intent.go \
	'if own.clashes(other) &&' 'if false &&'
mutate 'rule 4, a name is given up that an unknown list asks for' lifecycle/unknown_names.go \
	'return WantsWhatIsGivenUp' 'return NoRisk'
mutate 'rule 3, a saved plan with unknown values is applied without its journal' filing/checkpoint.go \
	'case p.command.SavesPlan:' 'case false:'
