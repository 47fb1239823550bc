terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

# The first registry. Its settings come from the EPP_* variables.
provider "epp" {
  # With these files, a plan also refuses a mark that is revoked or forged.
  tmch = {
    ca_certificates     = file("north/tmch-ca.pem")
    crl                 = file("north/tmch-crl.pem")
    smd_revocation_list = file("north/smdrl.csv")
  }
}

variable "south_endpoint" {}

variable "south_password" {
  ephemeral = true
}

# The second registry.
provider "epp" {
  alias              = "south"
  endpoint           = var.south_endpoint
  client_id          = "acme"
  password           = var.south_password
  client_certificate = file("south/client.pem")
  client_key         = file("south/client.key")
  ca_certificate     = file("south/ca.pem")
}

locals {
  marks  = [file("acme.smd"), file("anvil.smd")]
  labels = distinct(flatten([for mark in local.marks : provider::epp::decode_smd(mark).labels]))
}

resource "epp_contact" "owner" {
  id          = "acme-owner"
  email       = "domains@acme.test"
  postal_info = { name = "Domain Administrator", organization = "Acme Corporation", city = "Springfield", country_code = "US" }
}

# Every label under both top-level domains. Each name gets the mark that covers it.
resource "epp_launch_portfolio" "north" {
  phase           = "sunrise"
  names           = [for pair in setproduct(local.labels, ["north", "polar"]) : join(".", pair)]
  signed_marks_wo = local.marks
  registrant      = epp_contact.owner.id
  max_fee         = { amount = "350.00", currency = "USD" }
}

# This registry's sunrise is first come, first served, and it takes no contacts.
resource "epp_launch_portfolio" "south" {
  provider = epp.south

  kind            = "registration"
  phase           = "sunrise"
  names           = [for label in local.labels : "${label}.south"]
  signed_marks_wo = local.marks
  max_fee         = { amount = "350.00", currency = "USD" }
}

output "report" {
  value = provider::epp::report([epp_launch_portfolio.north, epp_launch_portfolio.south])
}
