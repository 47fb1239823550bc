terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  dialect = "draft-00"
}

resource "epp_launch_application" "acme" {
  name  = "acme.example"
  phase = "sunrise"

  marks = [{
    code_wo      = "code-from-the-validator"
    name         = "Acme"
    number       = "234235"
    jurisdiction = "US"
    entitlement  = "owner"
  }]
}

output "status" {
  value = epp_launch_application.acme.status
}
