data "epp_claims" "wanted" {
  names = ["acme.example", "shop.example"]
}

output "need_a_notice" {
  value = [for name, result in data.epp_claims.wanted.results : name if result.exists]
}
