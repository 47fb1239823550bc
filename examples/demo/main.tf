terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {}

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

resource "epp_host" "ns" {
  for_each = { one = "ns1.acme.test", two = "ns2.acme.test" }
  name     = each.value
}

locals {
  mark = file("acme.smd")
}

resource "epp_launch_application" "brand" {
  for_each = { for label in provider::epp::decode_smd(local.mark).labels : label => "${label}.example" }

  name            = each.value
  phase           = "sunrise"
  signed_marks_wo = [local.mark]
  registrant      = epp_contact.owner.id
  nameservers     = [for host in epp_host.ns : host.name]

  # Only so that the demonstration can clean up. The default protects a registered domain.
  deletion_policy = "delete"
}

output "applications" {
  value = { for application in epp_launch_application.brand : application.name => "${coalesce(application.application_id, "-")} ${application.status}" }
}
