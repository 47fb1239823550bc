terraform {
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {} # reads EPP_ENDPOINT, EPP_CLIENT_ID, EPP_PASSWORD and the certificates

resource "epp_launch_application" "acme" {
  name            = "acme.example"
  phase           = "sunrise"
  signed_marks_wo = [file("acme.smd")]
  max_fee         = { amount = "350.00", currency = "USD" }
}

output "application_id" {
  value = epp_launch_application.acme.application_id
}
