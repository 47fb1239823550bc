#!/usr/bin/env bash
# Files the list, and fails unless every name is filed and confirmed.
set -euo pipefail

terraform init -input=false
trap 'bash summary.sh' EXIT
terraform apply -input=false -auto-approve
test "$(terraform output -raw all_filed)" = true
