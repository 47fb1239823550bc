data "epp_claims_notice" "shop" {
  name = "shop.example"
}

output "notice" {
  value = data.epp_claims_notice.shop.text
}
