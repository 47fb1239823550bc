terraform import epp_host.external ns1.acme.test
