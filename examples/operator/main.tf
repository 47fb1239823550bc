terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

variable "answers" {
  description = "What the registry has said about unconfirmed filings."
  default     = {}
}

provider "epp" {
  resolved_filings = var.answers
}

locals {
  names = ["anvils.example", "rockets.example", "magnets.example"]
}

resource "epp_host" "ns" {
  name = "ns1.acme.test"
}

resource "epp_launch_portfolio" "orders" {
  phase       = "landrush"
  names       = local.names
  nameservers = [epp_host.ns.name]
}

output "report" {
  value = provider::epp::report([epp_launch_portfolio.orders])
}
