terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }

  # PG_CONN_STR names the database. The journal may share it.
  backend "pg" {}
}

# The account, the certificate, the proxy and the journal come from EPP_* variables.
provider "epp" {}

resource "epp_host" "ns" {
  name = "ns1.acme.test"
}

resource "epp_launch_portfolio" "launch" {
  phase           = "landrush"
  table           = file("orders.csv")
  nameservers     = [epp_host.ns.name]
  max_fee         = { amount = "50.00", currency = "USD" }
  max_withdrawals = 0

  # For a timed opening, add submit_at and start the job some minutes ahead.
}

output "report" {
  value = provider::epp::report([epp_launch_portfolio.launch])
}

output "all_filed" {
  value = length(epp_launch_portfolio.launch.failures) + length(epp_launch_portfolio.launch.unconfirmed) == 0
}
