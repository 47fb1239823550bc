terraform import epp_contact.owner acme-owner
