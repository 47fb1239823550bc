output "names" {
  value = provider::epp::decode_names(filebase64("names.csv"))[*].name
}
