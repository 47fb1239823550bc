terraform {
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

variable "journal_dir" {
  default = "journal"
}

provider "epp" {
  endpoint    = "127.0.0.1:17700"
  client_id   = "acme"
  journal_dir = var.journal_dir
}

resource "epp_contact" "owner" {
  id          = "owner"
  email       = "domains@acme.test"
  voice       = "+1.5555550100"
  postal_info = { name = "Domain Administrator", city = "Springfield", country_code = "US" }
  disclose    = { allow = false, fields = ["voice"] }
}

resource "epp_host" "ns1" {
  name = "ns1.acme.test"
}

resource "epp_launch_application" "each" {
  for_each = toset(["pending", "allocated", "rejected", "unconfirmed"])

  name            = "${each.key}.example"
  phase           = "sunrise"
  marks           = [{ code_wo = "code", validator_id = "sample" }]
  registrant      = epp_contact.owner.id
  contacts        = { tech = [epp_contact.owner.id] }
  nameservers     = [epp_host.ns1.name]
  ds_records      = [{ key_tag = 12345, algorithm = 13, digest_type = 2, digest = "49FD46E6C4B45C55D4AC" }]
  client_statuses = ["clientHold"]
  max_fee         = { amount = "20.00", currency = "USD" }
}

resource "epp_domain" "plain" {
  name            = "Bücher.example"
  deletion_policy = "abandon"
}

resource "epp_launch_portfolio" "many" {
  phase      = "landrush"
  names      = ["one.example", "two.example", "lost.example"]
  registrant = epp_contact.owner.id
  overrides  = { "two.example" = { deletion_policy = "delete", auth_info_wo_version = 2 } }
}
