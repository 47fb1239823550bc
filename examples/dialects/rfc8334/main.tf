terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  dialect = "rfc8334"
}

resource "epp_launch_application" "acme" {
  name  = "acme.example"
  phase = "sunrise"

  marks = [{
    code_wo            = "code-from-the-validator"
    id                 = "1234-2"
    name               = "Acme"
    labels             = ["acme"]
    jurisdiction       = "US"
    classes            = [7, 8]
    goods_and_services = "Anvils"
    number             = "234235"
    registered_at      = "2009-08-16"
    holders = [{
      entitlement  = "owner"
      organization = "Acme Corporation"
      street       = ["1 Main Street"]
      city         = "Springfield"
      country_code = "US"
    }]
  }]
}

output "status" {
  value = epp_launch_application.acme.status
}
