terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  max_sessions = 4
}

resource "epp_contact" "office" {
  for_each = { acme-us = "US", acme-de = "DE" }

  id          = each.key
  email       = "domains@acme.test"
  postal_info = { name = "Domain Administrator", city = "Springfield", country_code = each.value }
}

locals {
  rows = provider::epp::decode_names(filebase64("names.csv"))
}

resource "epp_launch_portfolio" "brands" {
  phase      = "landrush"
  names      = local.rows[*].name
  registrant = epp_contact.office["acme-us"].id
  max_fee    = { amount = "50.00", currency = "USD" }

  # A row gets an override only if it has something of its own to say.
  overrides = {
    for row in local.rows : row.name => {
      registrant = row.registrant == "" ? null : epp_contact.office[row.registrant].id
      max_fee    = row.max_fee == "" ? null : { amount = row.max_fee, currency = "USD" }
    } if row.registrant != "" || row.max_fee != ""
  }
}

output "application_ids" {
  value = epp_launch_portfolio.brands.application_ids
}

output "failures" {
  value = epp_launch_portfolio.brands.failures
}
