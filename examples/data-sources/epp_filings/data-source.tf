locals {
  names = ["anvils.example", "rockets.example"]
}

data "epp_filings" "lost" {
  phase = "landrush"
  names = local.names
}

# One apply brings back a portfolio whose state is lost. Remove adopt afterwards.
resource "epp_launch_portfolio" "orders" {
  phase = "landrush"
  names = local.names
  adopt = data.epp_filings.lost.application_ids
}

output "question_for_the_registry" {
  value = data.epp_filings.lost.question
}
