package eppclient_test

import (
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/reference"
)

// publishedCommand is a frame of the corpus, by folder and name without "-command.xml", and the same built by us.
type publishedCommand struct {
	name    string
	command eppclient.Command
	// except is what cannot be compared, for the reason in why.
	except []string
	why    string
}

func sends(name string, command eppclient.Command) publishedCommand {
	return publishedCommand{name: name, command: command}
}

func (p publishedCommand) but(why string, except ...string) publishedCommand {
	p.why, p.except = why, except
	return p
}

// publishedReply is a frame of the corpus, by folder and name without "-response.xml", and what it says.
type publishedReply struct {
	name   string
	code   eppclient.Code
	checks []replyCheck
}

type replyCheck func(*testing.T, *eppclient.Response)

func reads(name string, code eppclient.Code, checks ...replyCheck) publishedReply {
	return publishedReply{name, code, checks}
}

// yields checks one of a reply's readers.
func yields[T any](reader func(*eppclient.Response) (T, error), want T, options ...cmp.Option) replyCheck {
	return func(t *testing.T, response *eppclient.Response) {
		t.Helper()
		got, err := reader(response)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got, options...); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
}

// fileOf finds a name in the corpus, unless it starts with "backends/".
func fileOf(name, kind string) string {
	if !strings.HasPrefix(name, "backends/") {
		name = "corpus/" + name
	}
	return name + "-" + kind + ".xml"
}

func publishedTime(text string) time.Time {
	if len(text) == len(time.DateOnly) {
		text += "T00:00:00Z"
	}
	instant, err := time.Parse(time.RFC3339, text)
	if err != nil {
		panic(err)
	}
	return instant
}

func publishedCommands(t *testing.T) []publishedCommand {
	return slices.Concat(objectCommands(t), rfc8334Commands(t), nomulusCommands(t), draftCommands(t), feeCommands(t), priceCommands(t), backendCommands(t))
}

func publishedReplies(t *testing.T) []publishedReply {
	return slices.Concat(sessionReplies(), objectReplies(), rfc8334Replies(t), nomulusReplies(t), draftReplies(t), feeReplies(t), priceReplies(t), backendReplies())
}

func TestPublishedCommandsAreBuilt(t *testing.T) {
	frames := map[reference.Schema][][]byte{}
	for _, published := range publishedCommands(t) {
		t.Run(published.name, func(t *testing.T) {
			got, err := published.command.XML("ABC-12345")
			if err != nil {
				t.Fatal(err)
			}
			if published.why != "" {
				t.Logf("not comparing %v: %s", published.except, published.why)
			}
			want := reference.Read(t, fileOf(published.name, "command"))
			reference.SameXML(t, got, want, append(published.except, "clTRID/text()")...)

			schema := reference.All
			if strings.Contains(published.name, "tan05") {
				schema = reference.Draft05
			}
			frames[schema] = append(frames[schema], got)
		})
	}
	for schema, frames := range frames {
		reference.Validate(t, schema, frames...)
	}
}

func TestPublishedRepliesAreRead(t *testing.T) {
	for _, published := range publishedReplies(t) {
		t.Run(published.name, func(t *testing.T) {
			document := reference.Read(t, fileOf(published.name, "response"))
			response, err := eppclient.ParseResponse(document)
			if err != nil {
				t.Fatal(err)
			}
			if response.Code != published.code || (response.Err() != nil) != (published.code >= 2000) {
				t.Errorf("code %d with error %v, want %d", response.Code, response.Err(), published.code)
			}
			for tag, id := range map[string]string{"clTRID": response.ClientTransactionID, "svTRID": response.ServerTransactionID} {
				_, ids, _ := strings.Cut(string(document), "<trID>")
				if isAbsent := id == "" && !strings.Contains(ids, tag); !isAbsent && !strings.Contains(ids, "<"+tag+">"+id+"</") {
					t.Errorf("read %q as the %s", id, tag)
				}
			}
			for _, check := range published.checks {
				check(t, response)
			}
		})
	}
}

var publishedGreetings = map[string]eppclient.Greeting{
	"rfc/rfc5730-greeting": {
		ServerID:   "Example EPP server epp.example.com",
		ServerTime: publishedTime("2000-06-08T22:00:00Z"),
		ExactTime:  true,
		Languages:  []string{"en", "fr"},
		Objects:    ietfURIs("obj1", "obj2", "obj3"),
		Extensions: []string{"http://custom/obj1ext-1.0"},
	},
	"nomulus/greeting": {
		ServerID:   "Nomulus Registry",
		ServerTime: publishedTime("2023-01-15"),
		ExactTime:  true,
		Languages:  []string{"en"},
		Objects:    ietfURIs("host-1.0", "domain-1.0"),
		Extensions: ietfURIs("launch-1.0", "rgp-1.0", "secDNS-1.1", "fee-0.6", "fee-0.11", "fee-0.12", "epp:fee-1.0"),
	},
}

func ietfURIs(names ...string) []string {
	for i, name := range names {
		names[i] = "urn:ietf:params:xml:ns:" + name
	}
	return names
}

func TestPublishedGreetingsAreRead(t *testing.T) {
	for name, want := range publishedGreetings {
		got, err := eppclient.ParseGreeting(reference.Read(t, fileOf(name, "response")))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: error %v (-want +got):\n%s", name, err, diff)
		}
	}
}

const publishedHello = "corpus/rfc/rfc5730-hello-command.xml"

func TestPublishedHelloIsBuilt(t *testing.T) {
	got, err := eppclient.BuildHello()
	if err != nil {
		t.Fatal(err)
	}
	reference.SameXML(t, got, reference.Read(t, publishedHello))
}

// neverSent are the published commands that the client has no way to build, as patterns with the reason.
var neverSent = map[string]string{
	"rfc5730-generic-*":               "the object is made up",
	"rfc*-transfer*":                  "we transfer nothing",
	"rfc573[23]-*-check":              "we check only domains",
	"rfc5910-create-key":              "we send DS records and no keys",
	"rfc5910-update-key":              "we send DS records and no keys",
	"rfc5910-update-max-sig-life":     "we set no signature lifetime",
	"rfc5910-update-remove-all":       "we name each record to remove",
	"rfc8495-info":                    "we never ask for an allocation token",
	"rfc8748-update":                  "we acknowledge a fee only on a create or a renew",
	"rfc8807-login-new-password-only": "we change no password",
}

// notSpoken is neverSent for the back ends' frames, replies included.
var notSpoken = map[string]string{
	"charge-1.0/restore-*":                                           "we restore nothing",
	"charge-1.0/transfer-*":                                          "we transfer nothing",
	"nomulus-renew/renew-no-period-command":                          "we always name the years",
	"nomulus-renew/renew-months-command":                             "we renew for whole years",
	"nomulus-renew/renew-allocation-token-command":                   "we send a token only with a create",
	"rgp-1.0/*restore*":                                              "we restore nothing",
	"unhandled-namespaces-1.0/rfc9038-transfer-*":                    "we transfer nothing",
	"secure-authinfo-transfer-1.0/rfc9154-transfer-*":                "we transfer nothing",
	"secure-authinfo-transfer-1.0/rfc9154-info-verify-command":       "we read only our own objects",
	"secure-authinfo-transfer-1.0/rfc9154-update-unset-null-command": "we unset with an empty pw, which contacts take too",
}

func TestEveryPublishedFrameIsInATable(t *testing.T) {
	tested := map[string]bool{publishedHello: true, verisignGreeting: true}
	for _, published := range publishedCommands(t) {
		tested[fileOf(published.name, "command")] = true
	}
	for _, published := range publishedReplies(t) {
		tested[fileOf(published.name, "response")] = true
	}
	for name := range publishedGreetings {
		tested[fileOf(name, "response")] = true
	}
	for pattern := range neverSent {
		for _, name := range reference.Glob(t, path.Join("corpus/rfc", pattern+"-command.xml")) {
			tested[name] = true
		}
	}
	for pattern := range notSpoken {
		for _, name := range reference.Glob(t, "backends/"+pattern+".xml") {
			tested[name] = true
		}
	}
	for _, name := range slices.Concat(reference.Glob(t, "corpus/*/*.xml"), reference.Glob(t, "backends/*/*.xml")) {
		if !tested[name] {
			t.Errorf("%s is in no table", name)
		}
	}
}
