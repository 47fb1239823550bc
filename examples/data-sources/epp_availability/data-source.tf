data "epp_availability" "wanted" {
  names  = ["acme.example", "Bücher.example"]
  period = 2
}

output "prices" {
  value = { for name, result in data.epp_availability.wanted.results : name => result.fee if result.available }
}
