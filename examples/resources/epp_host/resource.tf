resource "epp_host" "external" {
  name = "ns1.acme.test"
}

# A host under one of your own domains at this registry needs addresses.
resource "epp_host" "own" {
  name      = "ns1.acme.example"
  addresses = ["192.0.2.53", "2001:db8::53"]
}
