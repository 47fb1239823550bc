variable "names_file" {
  type    = string
  default = null
}

resource "epp_launch_portfolio" "products" {
  count = var.names_file == null ? 0 : 1

  phase      = "landrush"
  names      = provider::epp::decode_names(filebase64(var.names_file))[*].name
  registrant = epp_contact.owner.id
}

output "portfolio" {
  value = one(epp_launch_portfolio.products[*].application_ids)
}

output "report" {
  value = provider::epp::report([epp_launch_application.brand, epp_domain.shop, epp_launch_portfolio.products])
}
