output "unicode" {
  value = provider::epp::to_unicode("xn--bcher-kva.example") # bücher.example
}
