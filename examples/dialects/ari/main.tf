terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {
  dialect = "ari"
}

resource "epp_launch_application" "acme" {
  name  = "acme.example"
  phase = "sunrise"

  signed_marks_wo = [file("acme.smd")]

  # Takes the name at the first apply after the registry has awarded it.
  allocate = true
}

output "status" {
  value = epp_launch_application.acme.status
}
