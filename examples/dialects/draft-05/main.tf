terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  dialect = "draft-05"
}

resource "epp_launch_application" "acme" {
  name  = "acme.example"
  phase = "sunrise"

  marks = [{
    name          = "Acme"
    labels        = ["acme"]
    number        = "234235"
    entitlement   = "owner"
    jurisdiction  = "US"
    registered_at = "2009-08-16"
    holders       = [{ organization = "Acme Corporation" }]
  }]
}

output "status" {
  value = epp_launch_application.acme.status
}
