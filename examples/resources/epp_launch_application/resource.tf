resource "epp_launch_application" "acme" {
  name            = "acme.example"
  phase           = "sunrise"
  signed_marks_wo = [file("acme.smd")]
  registrant      = "acme-owner"
  contacts        = { admin = ["acme-owner"], tech = ["acme-noc"] }
  nameservers     = ["ns1.acme.test", "ns2.acme.test"]
  max_fee         = { amount = "350.00", currency = "USD" }
}
