output "ascii" {
  value = provider::epp::to_ascii("Bücher.example.") # xn--bcher-kva.example
}
