resource "epp_host" "external" {
  name = "ns1.acme.test"

  # With this, a new name works while domains use the host: they move before the old one is deleted.
  lifecycle {
    create_before_destroy = true
  }
}

# A host under one of your own domains needs addresses, and needs the domain first.
# To delete that domain: take the host out of every nameservers list, apply, and then remove both.
resource "epp_host" "own" {
  name      = "ns1.acme.example"
  addresses = ["192.0.2.53", "2001:db8::53"]

  depends_on = [epp_domain.acme]
}

resource "epp_domain" "acme" {
  name = "acme.example"

  # Add "ns1.acme.example" in a second apply, as plain text. A reference would be a cycle.
  nameservers = [epp_host.external.name]
}
