resource "epp_launch_application" "brand" {
  for_each = toset(["acme.example", "acme-shop.example"])

  name  = each.key
  phase = "landrush"
}

resource "epp_launch_portfolio" "products" {
  phase = "landrush"
  names = ["anvils.example", "rockets.example"]
}

# terraform output -raw report > report.csv
output "report" {
  value = provider::epp::report([epp_launch_application.brand, epp_launch_portfolio.products])
}
