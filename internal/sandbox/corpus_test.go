package sandbox_test

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"

	"github.com/launchphase/terraform-provider-epp/internal/reference"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// publishedCodes has the answer to each published command that is not 1000.
// A key is the start of a file's name; the longest that fits applies.
var publishedCodes = map[string]int{
	"rfc5730-hello": 0, "rfc5730-logout": 1500, "rfc5730-poll-req": 1300, "poll-req": 1300,
	"rfc5730-poll-ack": 2303,

	// Applications.
	"rfc8334-create-landrush": 1001, "rfc8334-create-sunrise": 1001, "rfc8334-unabridged-create": 1001,
	"tan05-create-sunrise": 1001, "core-create": 1001, "application-create": 1001, "create-sunrise": 1001,

	// Objects and extensions that are made up or not offered.
	"rfc5730-generic": 2307, "rfc5730-login": 2307, "rfc8807-login": 2307,
	"login-fee": 2103, "rfc5910-update-remove-all": 2103,

	// Not modelled.
	"rfc5730-generic-transfer": 2101,
	"rfc5731-domain-transfer":  2101, "rfc5733-contact-transfer": 2101, "rfc8495-transfer": 2101,
	"rfc8748-transfer":  2101,
	"rfc5910-create-ds": 2102, "rfc5910-update-key": 2102, "rfc5910-update-max-sig-life": 2102,
	"rfc5910-update-urgent": 2102, "rfc5910-create-key": 2306,

	// These name an expiry that is long past.
	"rfc5731-domain-renew": 2004, "rfc8748-renew": 2004,

	// These lift clientUpdateProhibited and change more in the same command.
	"rfc5731-domain-update": 2304, "application-update": 2304,

	// Marks that are elided, cut off or do not verify, or whose CA is unknown.
	"rfc8334-create-sunrise-mark": 2003, "rfc8334-create-mixed": 2003,
	"rfc8334-create-sunrise-signed-mark": 2005, "rfc8334-create-sunrise-encoded-signed-mark": 2005,
	"tan05-create-sunrise-encoded-signed-mark": 2005, "tan05-create-sunrise-signed-mark": 2306,
	"create-sunrise-signed-mark": 2306, "rfc8334-unabridged-create-sunrise-encoded-signed-mark": 2306,
	"ari-tmch-create-smd": 2306, "ari-tmch-create-application-with-smd": 2306,

	// Notices whose ID is not the TMCH's, or is for another label.
	"rfc8334-unabridged-create-mixed": 2005, "ari-tmch-create-claims-notice": 2005, "rfc8334-create-claims-notices": 2004,
}

func publishedCode(name string) int {
	code, longest := 1000, 0
	for prefix, candidate := range publishedCodes {
		if strings.HasPrefix(name, prefix) && len(prefix) > longest {
			code, longest = candidate, len(prefix)
		}
	}
	return code
}

func TestPublishedCommands(t *testing.T) {
	for _, file := range reference.Glob(t, "corpus/*/*-command.xml") {
		name := path.Base(file)
		t.Run(name, func(t *testing.T) {
			example := published{reply{etree.NewDocument(), string(reference.Read(t, file))}, t}
			must(t, example.ReadFromString(example.xml))
			r := start(t, example.config(name))
			for _, ca := range reference.Glob(t, "corpus/tmch/pilot-*/ca.crt") {
				must(t, r.TMCH.Trust(reference.Read(t, ca)))
			}
			xml := example.setStage(r)
			if example.has("login") {
				greet(t, pipe(r)).want(publishedCode(name), xml)
			} else {
				connect(t, r, sandbox.Acme).want(publishedCode(name), xml)
			}
		})
	}
}

// published is an example command, from which the registry that it expects is worked out.
type published struct {
	reply
	t *testing.T
}

func (p published) has(path string) bool { return len(p.all(path)) > 0 }

func (p published) texts(path string) []string { return strings.Fields(p.get(path)) }

func (p published) first(paths ...string) string {
	for _, path := range paths {
		if texts := p.texts(path); len(texts) > 0 {
			return texts[0]
		}
	}
	return ""
}

func (p published) name() string { return p.first("command/*/*/name") }

func (p published) phase() sandbox.PhaseID {
	return sandbox.PhaseID{Value: p.first("phase"), Name: p.first("phase[@name]@name")}
}

func (p published) config(file string) sandbox.Config {
	source, _, _ := strings.Cut(file, "-")
	config := sandbox.Config{
		Dialect:     map[string]sandbox.Dialect{"tan00": sandbox.Draft00, "tan05": sandbox.Draft05, "ari": sandbox.ARI, "core": sandbox.CORE}[source],
		TLD:         strings.TrimPrefix(path.Ext(p.name()), "."),
		FeeVersions: sandbox.FeeVersions,
		Phases:      []sandbox.Phase{sandbox.Claims},
	}
	if config.Dialect == sandbox.Draft05 {
		config.Phases, config.FeeVersions = []sandbox.Phase{sandbox.Open}, sandbox.NoFees
	}
	if phase := p.phase(); phase.Value != "" {
		isClaims := strings.HasPrefix(phase.Value, "claims")
		config.Phases = []sandbox.Phase{{
			Value: phase.Value, Name: phase.Name, NeedsNotices: true,
			Applications: !isClaims && !p.has("create[@type='registration']"),
		}}
	}
	// Each pilot's marks are good in its own years, and a notice is good when it is accepted.
	pilotYear := "2023"
	if strings.HasPrefix(file, "application-") {
		pilotYear = "2014"
	}
	now, err := time.Parse(time.RFC3339, cmp.Or(p.first("acceptedDate", "accepted", "timestamp"), pilotYear+"-01-15T00:00:00Z"))
	must(p.t, err)
	config.Now = func() time.Time { return now }
	return config
}

// setStage seeds what the command refers to, and returns it with the seeded application's ID.
func (p published) setStage(r *sandbox.Registry) string {
	t, name, creates := p.t, p.name(), p.has("command/create")
	label, _, _ := strings.Cut(name, ".")
	contacts := slices.Concat(p.texts("registrant"), p.texts("command/*/*/contact"), p.texts("add/contact"))
	hosts := p.texts("hostObj")
	switch {
	case p.has("host:create") || p.has("host:update"):
		must(t, r.SeedDomain(sandbox.Domain{Name: strings.TrimPrefix(name, label+".")}))
	case p.has("contact:id") && !creates:
		contacts = append(contacts, p.first("contact:id"))
	}
	if p.has("host:name") && !creates {
		must(t, r.SeedHost(sandbox.Host{Name: name, Addresses: []string{"1080::8:800:200c:417a"}}))
	}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(contacts))) {
		must(t, r.SeedContact(sandbox.Contact{ID: id}))
	}
	for _, host := range hosts {
		must(t, r.SeedHost(sandbox.Host{Name: host}))
	}
	if p.has("noticeID") {
		must(t, r.TMCH.AddClaim(label, p.texts("noticeID[@validatorID]@validatorID")...))
	}
	if token := p.first("allocationToken"); token != "" {
		must(t, r.SetToken(name, token))
	}
	if fee := p.first("fee"); fee != "" {
		must(t, r.SetPrice(name, sandbox.Price{Premium: true, Fees: []sandbox.Fee{{Amount: fee, Once: true}}}))
	}
	if name == "" || p.has("host:name") || p.has("obj:name") {
		return p.xml
	}
	return p.seedDomain(r, creates)
}

func (p published) seedDomain(r *sandbox.Registry, creates bool) string {
	d := sandbox.Domain{
		Name: p.name(), Phase: p.phase(), AllocationToken: "abc123",
		Nameservers: p.texts("rem/ns/hostObj"), Statuses: p.texts("rem/status@s"),
		Contacts: map[string][]string{"tech": p.texts("rem/contact")},
	}
	if digest := p.first("rem/dsData/digest"); digest != "" {
		keyTag := map[string]uint16{"12345": 12345, "12346": 12346}[p.first("rem/dsData/keyTag")]
		d.DS = []sandbox.DS{{KeyTag: keyTag, Algorithm: 3, DigestType: 1, Digest: digest}}
	}
	printedID := p.first("applicationID", "application_id", "extension/*/id")
	if printedID == "" {
		if !creates {
			must(p.t, r.SeedDomain(d))
		}
		return p.xml
	}
	id, err := r.SeedApplication(d)
	must(p.t, err)
	if creates {
		must(p.t, r.Advance(id, sandbox.PendingAllocation, ""))
	}
	return strings.Replace(p.xml, printedID, id, 1)
}
