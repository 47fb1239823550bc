terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  dialect = "core"
}

resource "epp_launch_application" "acme" {
  name  = "acme.example"
  phase = "sunrise"

  application_info = "A shop for anvils."
  marks = [{
    code_wo       = "code-from-the-validator"
    pre_validated = true
    name          = "Acme"
    number        = "234235"
    jurisdiction  = "US"
    entitlement   = "owner"
    registered_at = "2009-08-16"
  }]
}

output "status" {
  value = epp_launch_application.acme.status
}
