package eppclient_test

import (
	"errors"
	"net/netip"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

var (
	publishedContacts = []eppclient.DomainContact{{Role: "admin", ID: "sh8013"}, {Role: "tech", ID: "sh8013"}}
	exampleNetServers = []string{"ns1.example.net", "ns2.example.net"}
	exampleComServers = []string{"ns1.example.com", "ns2.example.com"}
	publishedDS       = []eppclient.DSRecord{{KeyTag: 12345, Algorithm: 3, DigestType: 1, Digest: "49FD46E6C4B45C55D4AC"}}
	publishedAddrs    = publishedAddresses("192.0.2.2", "192.0.2.29", "1080::8:800:200c:417a")
)

func publishedAddresses(texts ...string) []netip.Addr {
	var addresses []netip.Addr
	for _, text := range texts {
		addresses = append(addresses, netip.MustParseAddr(text))
	}
	return addresses
}

// publishedCreate has the registrant, contacts and auth info that most examples use.
func publishedCreate(name string, years int, nameservers ...string) eppclient.DomainCreate {
	return eppclient.DomainCreate{
		Name: name, Years: years, Registrant: "jd1234", AuthInfo: "2fooBAR",
		DomainLinks: eppclient.DomainLinks{Contacts: publishedContacts, Nameservers: nameservers},
	}
}

func swapsNameserver(name, add, remove string) eppclient.DomainUpdate {
	return eppclient.DomainUpdate{
		Name:   name,
		Add:    eppclient.DomainLinks{Nameservers: []string{add}},
		Remove: eppclient.DomainLinks{Nameservers: []string{remove}},
	}
}

// publishedUpdate is that of RFC 5731 section 3.2.5.
func publishedUpdate(name string) eppclient.Command {
	update := swapsNameserver(name, "ns2."+name, "ns1."+name)
	update.Add.Contacts = []eppclient.DomainContact{{Role: "tech", ID: "mak21"}}
	update.Remove.Contacts = publishedContacts[1:]
	update.Statuses = eppclient.StatusChange{Add: []string{"clientHold"}, Remove: []string{"clientUpdateProhibited"}}
	update.Registrant, update.AuthInfo = "sh8013", "2BARfoo"
	return update.Command()
}

func withoutStatusText(command publishedCommand) publishedCommand {
	return command.but("we give no reason for a status", "status/@lang", "status/text()")
}

func publishedContactData() eppclient.ContactData {
	return eppclient.ContactData{
		International: &eppclient.PostalInfo{Name: "John Doe", Organization: "Example Inc.", Address: eppclient.Address{
			Street: []string{"123 Example Dr.", "Suite 100"}, City: "Dulles", StateProvince: "VA", PostalCode: "20166-6503", CountryCode: "US",
		}},
		Voice:      eppclient.Phone{Number: "+1.7035555555", Extension: "1234"},
		Fax:        eppclient.Phone{Number: "+1.7035555556"},
		Email:      "jdoe@example.com",
		Disclosure: &eppclient.Disclosure{Fields: []string{"voice", "email"}},
	}
}

func objectCommands(t *testing.T) []publishedCommand {
	login := func(clientID, password string, offered []string, wanted ...string) eppclient.Command {
		command, err := eppclient.BuildLogin(clientID, password, eppclient.Greeting{Extensions: offered}, wanted)
		if err != nil {
			t.Fatal(err)
		}
		return command
	}
	custom := []string{"http://custom/obj1ext-1.0"}
	longLogin := login("ClientX", "this is a long password", ietfURIs("epp:loginSec-1.0"))
	nomulus := publishedGreetings["nomulus/greeting"].Extensions

	moved := publishedContactData()
	moved.International.Organization, moved.International.Address.Street = "", []string{"124 Example Dr.", "Suite 200"}
	moved.Voice, moved.Fax, moved.Disclosure.Allow = eppclient.Phone{Number: "+1.7034444444"}, eppclient.Phone{}, true

	signed := publishedCreate("example.com", 2, exampleComServers...)
	signed.DSRecords = publishedDS
	ds := func(keyTag uint16, digest string) eppclient.DomainLinks {
		return eppclient.DomainLinks{DSRecords: []eppclient.DSRecord{{KeyTag: keyTag, Algorithm: 3, DigestType: 1, Digest: digest}}}
	}
	oldDS, newDS := ds(12345, "38EC35D5B3A34B33C99B"), ds(12346, "38EC35D5B3A34B44C39B")
	token := eppclient.AllocationToken("abc123")

	return []publishedCommand{
		sends("rfc/rfc5730-login", login("ClientX", "foo-BAR2", custom, custom...)).
			but("we change no password, and the objects are made up", "newPW", "objURI"),
		sends("rfc/rfc8807-login-user-agent", longLogin).but("we name no user agent, and the objects are made up", "userAgent", "objURI"),
		sends("rfc/rfc8807-login-new-password", longLogin).but("we change no password, and the objects are made up", "newPW", "objURI"),
		sends("nomulus/login-fee", login("NewRegistrar", "foo-BAR2", nomulus, ietfURIs("launch-1.0", "rgp-1.0", "epp:fee-1.0")...)).
			but("we list the services in another order", "objURI", "extURI/text()"),
		sends("rfc/rfc5730-logout", eppclient.BuildLogout()),
		sends("rfc/rfc5730-poll-req", eppclient.PollRequest()),
		sends("nomulus/poll-req", eppclient.PollRequest()),
		sends("rfc/rfc5730-poll-ack", eppclient.PollAcknowledge("12345")),

		sends("rfc/rfc5731-domain-check", eppclient.CheckDomains([]string{"example.com", "example.net", "example.org"})),
		sends("rfc/rfc5731-domain-create", publishedCreate("example.com", 2, exampleNetServers...).Command()),
		sends("rfc/rfc5731-domain-delete", eppclient.DomainDelete("example.com")),
		sends("rfc/rfc5731-domain-info", eppclient.DomainInfo("example.com")).but("it is the default", "name/@hosts"),
		sends("rfc/rfc5731-domain-info-authinfo", eppclient.DomainInfo("example.com")).but("we read only as the sponsor", "name/@hosts", "authInfo"),
		withoutStatusText(sends("rfc/rfc5731-domain-update", publishedUpdate("example.com"))),

		sends("rfc/rfc5732-host-create", eppclient.HostCreate("ns1.example.com", publishedAddrs)),
		sends("rfc/rfc5732-host-delete", eppclient.HostDelete("ns1.example.com")),
		sends("rfc/rfc5732-host-info", eppclient.HostInfo("ns1.example.com")),
		sends("rfc/rfc5732-host-update", eppclient.HostUpdate{
			Name: "ns1.example.com", Add: publishedAddresses("192.0.2.22"), Remove: publishedAddrs[2:],
			Statuses: eppclient.StatusChange{Add: []string{"clientUpdateProhibited"}},
		}.Command()).but("we rename no host", "chg"),

		sends("rfc/rfc5733-contact-create", eppclient.ContactCreate("sh8013", publishedContactData(), "2fooBAR")),
		sends("rfc/rfc5733-contact-delete", eppclient.ContactDelete("sh8013")),
		sends("rfc/rfc5733-contact-info", eppclient.ContactInfo("sh8013")).but("we read only as the sponsor", "authInfo"),
		sends("rfc/rfc5733-contact-update", eppclient.ContactUpdate{
			ID: "sh8013", From: publishedContactData(), To: moved, AuthInfo: "2fooBAR",
			Statuses: eppclient.StatusChange{Add: []string{"clientDeleteProhibited"}},
		}.Command()).but("we repeat the name in a changed postal info, and the email address in any change", "postalInfo/name", "chg/email"),

		sends("rfc/rfc5910-create-ds", signed.Command()).but("we set no signature lifetime", "maxSigLife"),
		sends("rfc/rfc5910-create-ds-with-key", signed.Command()).but("we set no signature lifetime and send no keys", "maxSigLife", "keyData"),
		sends("rfc/rfc5910-update-ds", eppclient.DomainUpdate{Name: "example.com", Add: newDS, Remove: oldDS}.Command()),
		sends("rfc/rfc5910-update-remove-ds", eppclient.DomainUpdate{Name: "example.com", Remove: newDS}.Command()),
		sends("rfc/rfc5910-update-urgent-replace", eppclient.DomainUpdate{Name: "example.com", Add: newDS}.Command()).
			but("we name each record to remove, and ask for no urgency", "rem", "@urgent"),

		sends("rfc/rfc8495-check-one", eppclient.CheckDomains([]string{"allocation.example"}).With(token...)),
		sends("rfc/rfc8495-check-two", eppclient.CheckDomains([]string{"allocation.example", "allocation2.example"}).With(token...)),
		sends("rfc/rfc8495-create", publishedCreate("allocation.example", 0).Command().With(token...)),
	}
}

func refusesWith(message string, reasons ...string) replyCheck {
	return yields(func(r *eppclient.Response) ([]string, error) {
		return append([]string{r.Err().Message}, r.Err().Reasons...), nil
	}, append([]string{message}, reasons...))
}

func queues(id, text string, decision *eppclient.Decision) replyCheck {
	return yields(func(r *eppclient.Response) (eppclient.Message, error) {
		message, found, err := r.Message()
		if found != (id != "") {
			return message, errors.New("the queue's emptiness is misread")
		}
		return message, err
	}, eppclient.Message{ID: id, Text: text, Decision: decision}, cmpopts.IgnoreFields(eppclient.Message{}, "Response"))
}

func approves(name, serverTransactionID string) *eppclient.Decision {
	return &eppclient.Decision{Name: name, Approved: new(true), ClientTransactionID: "ABC-12345", ServerTransactionID: serverTransactionID}
}

func createdAt(text string) replyCheck {
	return yields(func(r *eppclient.Response) (int64, error) { return r.DomainCreatedAt().UnixNano(), nil }, publishedTime(text).UnixNano())
}

func showsDomain(want eppclient.Domain) replyCheck {
	return yields((*eppclient.Response).Domain, &want)
}

// showsAvailability takes the reason for each name, or "" for one that is available.
func showsAvailability(reasons map[string]string) replyCheck {
	want := map[string]eppclient.Availability{}
	for name, reason := range reasons {
		want[name] = eppclient.Availability{Available: reason == "", Reason: reason}
	}
	return yields((*eppclient.Response).Availability, want)
}

func publishedObject(roid, sponsor, created string, statuses ...string) eppclient.Object {
	object := eppclient.Object{ROID: roid, Sponsor: sponsor, Statuses: statuses}
	if created != "" {
		object.CreatedAt = publishedTime(created)
	}
	return object
}

// pendingDomain is the application that the launch examples show.
func pendingDomain(name string) eppclient.Domain {
	return eppclient.Domain{
		Name: name, Registrant: "jd1234", Contacts: publishedContacts,
		Object: publishedObject("EXAMPLE1-REP", "ClientX", "2012-04-03T22:00:00Z", "pendingCreate"),
	}
}

// withOnlyACode lists replies that hold nothing else that the client uses.
func withOnlyACode(code eppclient.Code, prefix string, names ...string) []publishedReply {
	var replies []publishedReply
	for _, name := range names {
		replies = append(replies, reads(prefix+name, code))
	}
	return replies
}

func sessionReplies() []publishedReply {
	replies := []publishedReply{
		reads("rfc/rfc5730-logout", 1500),
		reads("rfc/rfc5730-generic-transfer", 1001),
		reads("nomulus/poll-ack", 1000),
		reads("rfc/rfc5730-generic-error-values", 2004, refusesWith("Parameter value range error",
			"elem1 2525", "Parameter value syntax error", "elem2 ex(ample", "Invalid character found.")),
		reads("rfc/rfc8807-login-password-expired", 2200, refusesWith("Authentication error",
			"Password has expired", "New password does not meet complexity requirements")),
		reads("nomulus/error", 2303, refusesWith("Object does not exist")),
		reads("rfc/rfc5730-poll-empty", 1300, queues("", "", nil)),
		reads("nomulus/poll-empty", 1300, queues("", "", nil)),
		reads("rfc/rfc5730-generic-poll-object", 1301, queues("12345", "Transfer requested.", nil)),
		reads("rfc/rfc5730-poll-mixed-content", 1301, queues("12346", "Credit balance low. 100 5", nil)),
		reads("nomulus/poll-pending-action", 1301, queues("5-2011", "Domain deleted.", approves("test.example", "other-trid"))),
		reads("rfc/rfc8590-poll-auto-purge", 1301, queues("200", "Registry purged domain with pendingDelete status.", nil)),
		reads("rfc/rfc8590-poll-custom-sync", 1301, queues("201", "Registry initiated Sync of Domain Expiration Date", nil)),
		reads("rfc/rfc8590-poll-delete-purge", 1301, queues("200", "Registry initiated delete of domain resulting in immediate purge.", nil)),
		reads("rfc/rfc8590-poll-host-update", 1301, queues("201", "Registry initiated update of host.", nil)),
		reads("rfc/rfc8590-poll-urs-lock-before", 1301, queues("201", "Registry initiated update of domain.", nil)),
		reads("rfc/rfc8590-poll-urs-lock-after", 1301, queues("202", "Registry initiated update of domain.", nil)),
	}
	replies = append(replies, withOnlyACode(1000, "rfc/rfc5730-generic-",
		"check", "create", "delete", "info", "msgq", "no-resdata", "renew", "resdata", "transfer-query", "update")...)
	return append(replies, withOnlyACode(1000, "rfc/rfc",
		"5730-login", "5730-poll-ack", "8807-login-all-events", "8807-login-password-expiring")...)
}

func objectReplies() []publishedReply {
	const created, reviewed = "1999-04-03T22:00:00Z", "Pending action completed successfully."
	domain := eppclient.Domain{
		Name: "example.com", Registrant: "jd1234", Contacts: publishedContacts, Nameservers: []string{"ns1.example.com", "ns1.example.net"},
		Object: publishedObject("EXAMPLE1-REP", "ClientX", created, "ok"), ExpiresAt: publishedTime("2005-04-03T22:00:00Z"),
		TransferredAt: publishedTime("2000-04-08T09:00:00Z"),
	}
	signed := domain
	signed.Nameservers, signed.DSRecords = exampleComServers, publishedDS
	keyed := signed
	keyed.DSRecords, keyed.DSError = nil, cmpopts.AnyError

	replies := []publishedReply{
		reads("rfc/rfc5731-domain-check", 1000, showsAvailability(map[string]string{"example.com": "", "example.net": "In use", "example.org": ""})),
		reads("rfc/rfc5731-domain-create", 1000, createdAt(created)),
		reads("rfc/rfc5731-domain-create-pending", 1001, createdAt(created)),
		reads("rfc/rfc5731-domain-info-authorized", 1000, showsDomain(domain)),
		reads("rfc/rfc5731-domain-info-unauthorized", 1000,
			showsDomain(eppclient.Domain{Name: "example.com", Object: publishedObject("EXAMPLE1-REP", "ClientX", "")})),
		reads("rfc/rfc5731-domain-poll-review-completed", 1301, queues("12345", reviewed, approves("example.com", "54321-XYZ"))),
		reads("rfc/rfc5732-host-poll-review-completed", 1301, queues("12345", reviewed, nil)),
		reads("rfc/rfc5733-contact-poll-review-completed", 1301, queues("12345", reviewed, nil)),
		reads("rfc/rfc5732-host-info", 1000, yields((*eppclient.Response).Host, &eppclient.Host{
			Name: "ns1.example.com", Addresses: publishedAddrs,
			Object: publishedObject("NS1_EXAMPLE1-REP", "ClientY", created, "linked", "clientUpdateProhibited"),
		}, cmp.Comparer(func(a, b netip.Addr) bool { return a == b }))),
		reads("rfc/rfc5733-contact-info", 1000, yields((*eppclient.Response).Contact, &eppclient.Contact{
			ID: "sh8013", ContactData: publishedContactData(),
			Object: publishedObject("SH8013-REP", "ClientY", created, "linked", "clientDeleteProhibited"),
		})),
		reads("rfc/rfc5910-info-ds", 1000, showsDomain(signed)),
		reads("rfc/rfc5910-info-ds-with-key", 1000, showsDomain(signed)),
		reads("rfc/rfc5910-info-key", 1000, yields((*eppclient.Response).Domain, &keyed, cmpopts.EquateErrors())),
		reads("rfc/rfc8495-check-one", 1000, showsAvailability(map[string]string{"allocation.example": ""})),
		reads("rfc/rfc8495-check-two", 1000,
			showsAvailability(map[string]string{"allocation.example": "", "allocation2.example": "Allocation Token mismatch"})),
		reads("rfc/rfc8495-info", 1000, showsDomain(pendingDomain("allocation.example"))),
	}
	replies = append(replies, withOnlyACode(1000, "rfc/rfc573",
		"1-domain-delete", "1-domain-renew", "1-domain-transfer-query", "1-domain-update",
		"2-host-check", "2-host-create", "2-host-delete", "2-host-update",
		"3-contact-check", "3-contact-create", "3-contact-delete", "3-contact-transfer-query", "3-contact-update")...)
	return append(replies, withOnlyACode(1001, "rfc/rfc573",
		"1-domain-transfer-request", "2-host-create-pending", "3-contact-create-pending", "3-contact-transfer-request")...)
}
