data "epp_launch_application" "acme" {
  name           = "acme.example"
  phase          = "sunrise"
  application_id = "SR-17"
}

output "status" {
  value = data.epp_launch_application.acme.status
}
