output "names" {
  value = [for label in provider::epp::decode_smd(file("acme.smd")).labels : "${label}.example"]
}
