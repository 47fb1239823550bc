terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {}

resource "epp_contact" "customer" {
  for_each = toset(["anvil-co", "rocket-co"])

  id          = each.key
  email       = "domains@${each.key}.test"
  postal_info = { name = "Domain Administrator", city = "Springfield", country_code = "US" }
}

resource "epp_launch_portfolio" "orders" {
  phase      = "landrush"
  names      = ["anvils.example", "hammers.example", "rockets.example"]
  registrant = epp_contact.customer["anvil-co"].id
  overrides  = { "rockets.example" = { registrant = epp_contact.customer["rocket-co"].id } }

  max_fee       = { amount = "500.00", currency = "USD" }
  max_total_fee = { amount = "1000.00", currency = "USD" }
}

locals {
  report = provider::epp::report([epp_launch_portfolio.orders])

  # The byte-order mark is for spreadsheets, and csvdecode would take it for part of the first header.
  rows = csvdecode(trimprefix(local.report, "\uFEFF"))
  fees = { for row in local.rows : "${row.registrant} ${row.currency}" => row.fee... if row.fee != "" }
}

output "report" {
  value = local.report
}

output "invoices" {
  value = { for customer, fees in local.fees : customer => format("%.2f", sum(fees)) }
}
