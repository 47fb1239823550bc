terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  max_sessions = 4
}

resource "epp_contact" "customer" {
  for_each = { anvil-co = "Anvil Co", rocket-co = "Rocket Co" }

  id          = each.key
  email       = "domains@${each.key}.test"
  postal_info = { name = each.value, city = "Springfield", country_code = "US" }
}

resource "epp_launch_portfolio" "orders" {
  phase           = "landrush"
  table           = file("orders.csv")
  max_fee         = { amount = "50.00", currency = "USD" } # for rows with no cap of their own
  max_withdrawals = 5

  depends_on = [epp_contact.customer]
}

output "failures" {
  value = epp_launch_portfolio.orders.failures
}

output "report" {
  value = provider::epp::report([epp_launch_portfolio.orders])
}
