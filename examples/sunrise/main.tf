terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  # With these, plan also refuses a mark that is revoked or not the Clearinghouse's.
  tmch = {
    ca_certificates     = file("tmch-ca.pem")
    crl                 = file("tmch-crl.pem")
    smd_revocation_list = file("smdrl.csv")
  }
}

resource "epp_contact" "owner" {
  id    = "acme-owner"
  email = "domains@acme.test"
  voice = "+1.5555550100"
  postal_info = {
    name         = "Domain Administrator"
    organization = "Acme Corporation"
    street       = ["1 Main Street"]
    city         = "Springfield"
    country_code = "US"
  }
}

resource "epp_host" "ns1" {
  name = "ns1.acme.test"
}

locals {
  mark  = file("acme.smd")
  names = { for label in provider::epp::decode_smd(local.mark).labels : label => "${label}.example" }
}

resource "epp_launch_application" "brand" {
  for_each = local.names

  name            = each.value
  phase           = "sunrise"
  signed_marks_wo = [local.mark]
  registrant      = epp_contact.owner.id
  contacts        = { admin = [epp_contact.owner.id], tech = [epp_contact.owner.id] }
  nameservers     = [epp_host.ns1.name]
  max_fee         = { amount = "350.00", currency = "USD" }

  lifecycle {
    postcondition {
      condition     = self.status != "unconfirmed"
      error_message = "The create for ${self.name} is unconfirmed. See the recovery guide."
    }
  }
}

output "applications" {
  value = { for application in epp_launch_application.brand : application.name => "${coalesce(application.application_id, "-")} ${application.status}" }
}
