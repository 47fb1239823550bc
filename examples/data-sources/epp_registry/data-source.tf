data "epp_registry" "this" {}

output "registry" {
  value = data.epp_registry.this
}
