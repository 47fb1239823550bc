terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {}

locals {
  # A name's part depends on the name alone, so it stays put when the list changes.
  parts = { for row in provider::epp::decode_names(filebase64("names.txt")) : substr(sha1(row.name), 0, 1) => row.name... }
}

resource "epp_launch_portfolio" "part" {
  for_each = local.parts

  phase   = "landrush"
  names   = each.value
  max_fee = { amount = "50.00", currency = "USD" }
}

output "application_ids" {
  value = merge([for part in epp_launch_portfolio.part : part.application_ids]...)
}
