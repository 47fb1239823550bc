#!/usr/bin/env bash
# A whole launch, with real Terraform against the sandbox. Run it with make demo.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
server=
finish() {
	if [ -n "$server" ]; then
		kill "$server" 2>/dev/null || true
		wait "$server" 2>/dev/null || true
	fi
	rm -rf "$work"
}
trap finish EXIT
trap 'exit 130' INT TERM

step() { printf '\n=== %s\n' "$1"; }
show() {
	printf '$ %s\n' "$*"
	"$@"
}
# Terraform's output without the progress lines and the hints for a person at a prompt.
brief() { sed -E '/Refreshing state|Reading\.\.\.|Read complete|ing\.\.\. *(\[|$)|^Note: You|^guarantee to|^─|^$/d'; }
apply() {
	echo '$ terraform apply'
	terraform apply -auto-approve | sed -E '/^Terraform used the selected/,/^Plan: /d; /^Changes to Outputs:/,/^$/d; /^Outputs:/,$d' | brief
}

# Nothing of the user's own settings may aim this at another registry or journal.
unset "${!EPP_@}" "${!TF_@}"
touch "$work/terraformrc"
export TF_CLI_CONFIG_FILE=$work/terraformrc TF_CLI_ARGS=-no-color TF_IN_AUTOMATION=1 TF_INPUT=0 PATH=$root/bin:$PATH
plugin=$work/plugins/registry.terraform.io/launchphase/epp/0.0.1/$(go env GOOS)_$(go env GOARCH)
mkdir -p "$plugin"
cp "$root/bin/terraform-provider-epp" "$plugin"
cp "$root"/examples/demo/*.tf "$root"/examples/demo/*.csv "$work"
cd "$work"

step "Start a registry on this machine, and get a signed mark from its clearinghouse"
epp-sandbox serve >/dev/null 2>server.log &
server=$!
until [ -f .epp-sandbox/env ]; do
	kill -0 "$server" 2>/dev/null || { cat server.log >&2; exit 1; }
	sleep 0.1
done
# shellcheck source=/dev/null
. .epp-sandbox/env
echo '$ epp-sandbox issue-smd acme acme-shop > acme.smd'
epp-sandbox issue-smd acme acme-shop >acme.smd
terraform init -plugin-dir plugins >/dev/null

step "File a sunrise application for each label of the mark"
apply
show terraform output applications

step "Someone changes the name servers at the registry. Plan finds it and apply repairs it"
show epp-sandbox change acme.example --nameservers ns1.acme.test
echo '$ terraform plan'
status=0
terraform plan -detailed-exitcode | brief || status=$?
[ "$status" = 2 ]
apply

step "The registry allocates one application and rejects the other"
show epp-sandbox allocate acme.example
show epp-sandbox reject acme-shop.example --reason Outbid
apply
show terraform output applications

step "In the claims phase, plan refuses a name that matches a trademark"
show epp-sandbox claim shop
echo '$ terraform plan'
if terraform plan -var 'shop_notices=[]' 2>refusal >/dev/null; then
	echo "The plan should have been refused." >&2
	exit 1
fi
brief <refusal

step "Read the notice, accept it, and register the name"
terraform apply -auto-approve -var read_notice=true >/dev/null
show terraform output -raw notice_text
printf 'shop_notices = [{ id = "%s", not_after = "%s", accepted_at = "%s" }]\n' \
	"$(terraform output -raw notice_id)" "$(terraform output -raw notice_not_after)" "$(date -u +%Y-%m-%dT%H:%M:%SZ)" | tee accepted.auto.tfvars
apply

step "File a portfolio from a CSV file"
show cat names.csv
echo 'names_file = "names.csv"' >portfolio.auto.tfvars
apply
show terraform output portfolio

terraform output -raw report >report.csv

step "Destroy"
echo '$ terraform destroy'
terraform destroy -auto-approve | grep -E '^Warning|complete'

step "The registry's own ledger: each name was filed once"
show epp-sandbox list ledger

step "The report from just before that: where each name stood, what it cost, and what to do next"
echo '$ terraform output -raw report'
cat report.csv
