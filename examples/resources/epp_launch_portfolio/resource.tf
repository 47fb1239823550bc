resource "epp_launch_portfolio" "brands" {
  phase           = "sunrise"
  names           = ["acme.example", "acme-uk.example", "old.example"]
  signed_marks_wo = [for name in fileset(".", "marks/*.smd") : file(name)]
  registrant      = "acme-owner"
  nameservers     = ["ns1.acme.test"]
  overrides       = { "acme-uk.example" = { registrant = "acme-uk" } }
  adopt           = { "old.example" = "SR-17" }
  submit_at       = "2027-03-01T16:00:00Z"

  lifecycle {
    postcondition {
      condition     = length(self.unconfirmed) == 0
      error_message = "Unconfirmed: ${join(", ", keys(self.unconfirmed))}. See the troubleshooting page."
    }
  }
}
