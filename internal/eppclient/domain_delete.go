package eppclient

// DomainDelete builds a domain delete (RFC 5731 section 3.2.2). Without a launch
// extension it deletes the registered domain.
func DomainDelete(name string) Command { return namedCommand(domainNS, "delete", "name", name) }
