package eppclient_test

import (
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/reference"
)

func addReplySeeds(f *testing.F) {
	const (
		start  = `<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">`
		object = `<name avail="1" paResult="0">a.example</name><id>c1</id><clID>x</clID><status s="ok"/><crDate>2020-01-01 10:00:00+0100</crDate>` +
			`<addr>192.0.2.1</addr><postalInfo type="loc"><addr><street>s</street></addr></postalInfo><disclose flag="0"><voice/></disclose>` +
			`<ns><hostObj>ns.a.example</hostObj></ns><authInfo><pw>secret</pw></authInfo><cd><name avail="0">b.example</name></cd>`
	)
	f.Add([]byte(start + `<greeting><svID>s</svID><svDate>2020-01-01T00:00:00Z</svDate><svcMenu><lang>en</lang></svcMenu></greeting></epp>`))
	f.Add([]byte(start + `<response><result code="2306"><msg>No</msg><value><a>b</a></value><extValue><reason>r</reason></extValue></result></response></epp>`))
	for _, data := range []string{"domain infData", "domain chkData", "domain panData", "contact infData", "host infData"} {
		kind, tag, _ := strings.Cut(data, " ")
		f.Add([]byte(start + `<response><result code="1301"/><msgQ id="1"><msg>m</msg></msgQ><resData><` + tag +
			` xmlns="urn:ietf:params:xml:ns:` + kind + `-1.0">` + object + `</` + tag + `></resData></response></epp>`))
	}
	if reference.Available() {
		for _, name := range reference.Glob(f, "corpus/rfc/*-response.xml") {
			f.Add(reference.Read(f, name))
		}
	}
}

// FuzzReplyReaders checks that no reader panics, or returns without an error what its callers need.
func FuzzReplyReaders(f *testing.F) {
	addReplySeeds(f)
	f.Fuzz(func(t *testing.T, document []byte) {
		greeting, greetingErr := eppclient.ParseGreeting(document)
		if year := greeting.ServerTime.Year(); greetingErr == nil && (year < 1 || year > 9999) {
			t.Errorf("the greeting is dated %v", greeting.ServerTime)
		}
		response, err := eppclient.ParseResponse(document)
		if err != nil {
			return
		}
		if refusal := response.Err(); (refusal != nil) != (response.Code >= 2000) || response.Code < 1000 {
			t.Errorf("code %d has the error %v", response.Code, refusal)
		}
		if domain, err := response.Domain(); err == nil && (domain.Name == "" || domain.Sponsor == "") {
			t.Errorf("read the domain %+v", domain)
		}
		if contact, err := response.Contact(); err == nil && contact.Sponsor == "" {
			t.Errorf("read the contact %+v", contact)
		}
		if host, err := response.Host(); err == nil && host.Sponsor == "" {
			t.Errorf("read the host %+v", host)
		}
		if results, err := response.Availability(); (err == nil) != (results != nil) {
			t.Errorf("read %v with the error %v", results, err)
		}
		if message, found, err := response.Message(); found && (err != nil || message.ID == "") {
			t.Errorf("read the message %+v with the error %v", message, err)
		}
		wantNoPassword(t, eppclient.Message{Response: response}.Masked().String())
	})
}

func wantNoPassword(t *testing.T, masked string) {
	if strings.HasPrefix(masked, "[") {
		return
	}
	root, err := xmltree.Parse([]byte(masked))
	if err != nil {
		t.Fatalf("%v: %s", err, masked)
	}
	root.Walk(func(element xmltree.Element) bool {
		if element.Tag() == "pw" && element.Text() != "[masked]" {
			t.Errorf("a password is left in %s", masked)
		}
		return true
	})
}
