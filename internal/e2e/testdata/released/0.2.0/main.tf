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

# The registry dropped its disclose, so its private state has a variance.
resource "epp_contact" "owner" {
  id          = "owner"
  email       = "domains@acme.test"
  postal_info = { name = "Domain Administrator", city = "Springfield", country_code = "US" }
  disclose    = { allow = false, fields = ["voice"] }
}

resource "epp_host" "ns1" {
  name = "ns1.acme.test"
}

resource "epp_launch_application" "each" {
  for_each = toset(["pending", "allocated", "rejected", "unconfirmed"])

  name        = "${each.key}.example"
  phase       = "sunrise"
  marks       = [{ code_wo = "code", validator_id = "sample" }]
  registrant  = epp_contact.owner.id
  nameservers = [epp_host.ns1.name]
  max_fee     = { amount = "20.00", currency = "USD" }
}

resource "epp_domain" "renewed" {
  name            = "Bücher.example"
  deletion_policy = "abandon"
  renewal         = { through = "2029-06-01", max_fee = { amount = "50.00", currency = "USD" } }
}

resource "epp_launch_portfolio" "table" {
  phase           = "landrush"
  registrant      = epp_contact.owner.id
  max_total_fee   = { amount = "100.00", currency = "USD" }
  max_withdrawals = 1
  overrides       = { "two.example" = { deletion_policy = "delete" } }

  table = <<-CSV
    Domain,Period,Name servers,Order
    one.example,2,${epp_host.ns1.name},A-1
    two.example,,,A-2
    lost.example,,,A-3
    bad name.example,,,A-4
  CSV
}
