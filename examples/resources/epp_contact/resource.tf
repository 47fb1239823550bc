resource "epp_contact" "owner" {
  id    = "acme-owner"
  email = "domains@acme.test"
  voice = "+1.5555550100"
  postal_info = {
    name         = "Domain Administrator"
    organization = "Acme Corporation"
    street       = ["1 Main Street"]
    city         = "Springfield"
    country_code = "US"
  }
}
