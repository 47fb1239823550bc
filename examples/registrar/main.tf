terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  max_sessions = 4
}

variable "opens_at" {}

resource "epp_contact" "customer" {
  for_each = { anvil-co = "Anvil Co", rocket-co = "Rocket Co" }

  id          = each.key
  email       = "domains@${each.key}.test"
  postal_info = { name = each.value, city = "Springfield", country_code = "US" }
}

resource "epp_launch_portfolio" "orders" {
  kind      = "registration"
  phase     = "claims"
  table     = file("orders.csv")
  submit_at = var.opens_at

  max_fee       = { amount = "50.00", currency = "USD" } # for each row with no cap of its own
  max_total_fee = { amount = "1000.00", currency = "USD" }

  # The table names the contacts as text, so Terraform cannot see that it needs them.
  depends_on = [epp_contact.customer]
}

locals {
  report = provider::epp::report([epp_launch_portfolio.orders])

  # The report starts with a byte-order mark for spreadsheets, which csvdecode does not expect.
  rows = csvdecode(trimprefix(local.report, "\uFEFF"))
  fees = { for row in local.rows : "${row.registrant} ${row.currency}" => row.fee... if row.fee != "" }
}

output "report" {
  value = local.report
}

output "invoices" {
  value = { for customer, fees in local.fees : customer => format("%.2f", sum(fees)) }
}

output "failures" {
  value = epp_launch_portfolio.orders.failures
}
