#!/usr/bin/env bash
# Fails with status 2 if the registry differs from the configuration. It changes nothing at the registry.
set -euo pipefail

terraform init -input=false
# A new status is news and no drift, so it is saved first.
terraform apply -input=false -auto-approve -refresh-only
bash summary.sh
terraform plan -input=false -detailed-exitcode
