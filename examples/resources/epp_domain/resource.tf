resource "epp_domain" "shop" {
  name       = "shop.example"
  phase      = "claims"
  registrant = "acme-owner"

  notices = [{
    id          = "370d0b7c9223372036854775807"
    not_after   = "2027-01-02T00:00:00Z"
    accepted_at = "2026-12-31T09:12:00Z"
  }]
}

# An application that was allocated can go on as a domain.
resource "epp_domain" "acme" {
  name            = "acme.example"
  client_statuses = ["clientTransferProhibited"]
}

moved {
  from = epp_launch_application.acme
  to   = epp_domain.acme
}
