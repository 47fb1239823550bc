package sandbox_test

import (
	"fmt"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/google/go-cmp/cmp"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

const (
	launchURI = "urn:ietf:params:xml:ns:launch-1.0"
	ariURI    = "urn:ar:params:xml:ns:application-1.0"
	tmchURI   = "urn:ar:params:xml:ns:tmch-1.0"
	authInfo  = `<authInfo><pw>Secret-1</pw></authInfo>`
)

var today = time.Date(2027, 3, 1, 16, 0, 0, 123e6, time.UTC)

// start makes a registry with a stopped clock, whose replies are validated.
// Commands are not, since tests send wrong ones on purpose.
func start(t *testing.T, config sandbox.Config) *sandbox.Registry {
	t.Helper()
	var recorder sandboxtest.Recorder
	config.OnFrame = func(frame sandbox.Frame) {
		if !frame.FromClient {
			recorder.Record(frame)
		}
	}
	if config.Now == nil {
		config.Now = func() time.Time { return today }
	}
	r := newRegistry(t, config)
	t.Cleanup(func() { recorder.Validate(t, r.Config().Dialect) })
	return r
}

func newRegistry(t testing.TB, config sandbox.Config) *sandbox.Registry {
	t.Helper()
	r, err := sandbox.New(config)
	must(t, err)
	t.Cleanup(r.Close)
	return r
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func failsWith(t testing.TB, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

// reply is searched with etree paths, which match any prefix unless they give one.
type reply struct {
	*etree.Document
	xml string
}

func (r reply) code() int {
	code, _ := strconv.Atoi(r.get("result@code"))
	return code
}

// all returns the text, or with path@name the attribute, of each match.
func (r reply) all(path string) []string {
	attr := ""
	if at := strings.LastIndex(path, "@"); at > strings.LastIndex(path, "]") {
		path, attr = path[:at], path[at+1:]
	}
	var values []string
	for _, el := range r.FindElements("//" + path) {
		values = append(values, el.SelectAttrValue(attr, el.Text()))
	}
	return values
}

func (r reply) get(path string) string { return strings.Join(r.all(path), " ") }

type client struct {
	t        testing.TB
	conn     net.Conn
	greeting reply
	rewrite  func(xml string) string // changes each command, if it is set
}

func pipe(r *sandbox.Registry) net.Conn {
	near, far := net.Pipe()
	r.ServeConn(far)
	return near
}

func greet(t testing.TB, conn net.Conn) *client {
	t.Helper()
	t.Cleanup(func() { conn.Close() })
	c := &client{t: t, conn: conn}
	c.greeting = c.read()
	return c
}

func connect(t testing.TB, r *sandbox.Registry, account sandbox.Account) *client {
	t.Helper()
	c := greet(t, pipe(r))
	c.want(1000, c.login(account))
	return c
}

// login declares all that the greeting offers.
func (c *client) login(account sandbox.Account) string {
	return login(account, c.greeting.all("objURI"), c.greeting.all("extURI"), "")
}

func login(account sandbox.Account, objects, extensions []string, extension string) string {
	services := each("objURI", objects...)
	if len(extensions) > 0 {
		services += tag("svcExtension", each("extURI", extensions...))
	}
	options := "<options><version>1.0</version><lang>en</lang></options>"
	return command(tag("login", tag("clID", account.ID)+tag("pw", account.Password)+options+tag("svcs", services)), extension)
}

func (c *client) write(xml string) {
	c.t.Helper()
	if c.rewrite != nil {
		xml = c.rewrite(xml)
	}
	_, err := c.conn.Write(wire.Frame([]byte(xml)))
	must(c.t, err)
}

func (c *client) read() reply {
	c.t.Helper()
	frame, err := wire.ReadFrame(c.conn)
	must(c.t, err)
	r := reply{etree.NewDocument(), string(frame)}
	must(c.t, r.ReadFromBytes(frame))
	return r
}

func (c *client) want(code int, xml string) reply {
	c.t.Helper()
	c.write(xml)
	r := c.read()
	if r.code() != code {
		c.t.Fatalf("got %d (%s), want %d, for %.1500s", r.code(), r.get("reason"), code, xml)
	}
	return r
}

// refused is want with a part of the reason, since many rules share a code.
func (c *client) refused(code int, reason, xml string) {
	c.t.Helper()
	if got := c.want(code, xml).get("reason"); !strings.Contains(got, reason) {
		c.t.Errorf("got the reason %q, want one with %q", got, reason)
	}
}

func (c *client) wantClosed() {
	c.t.Helper()
	if frame, err := wire.ReadFrame(c.conn); err == nil {
		c.t.Fatalf("the connection is open and sent %s", frame)
	}
}

func tag(name, content string) string { return fmt.Sprintf("<%s>%s</%[1]s>", name, content) }

func each(name string, contents ...string) string {
	var xml strings.Builder
	for _, content := range contents {
		xml.WriteString(tag(name, content))
	}
	return xml.String()
}

// in writes an element, whose start may have attributes, in a default namespace.
func in(uri, start, content string) string {
	return fmt.Sprintf(`<%s xmlns="%s">%s</%s>`, start, uri, content, strings.Fields(start)[0])
}

func command(body string, extensions ...string) string {
	if extension := strings.Join(extensions, ""); extension != "" {
		body += tag("extension", extension)
	}
	return in(wire.EPP.URI, "epp", tag("command", body+tag("clTRID", "TEST-1")))
}

func object(kind, verb, content string, extensions ...string) string {
	return command(tag(verb, in("urn:ietf:params:xml:ns:"+kind+"-1.0", verb, content)), extensions...)
}

func domain(verb, name, content string, extensions ...string) string {
	return object("domain", verb, tag("name", name)+content, extensions...)
}

func create(name string, extensions ...string) string {
	return domain("create", name, authInfo, extensions...)
}

func launch(start, phase, content string) string {
	return in(launchURI, start, tag("phase", phase)+content)
}

// onApplication is an RFC 8334 command on a landrush application.
func onApplication(verb, name, id, content string) string {
	return domain(verb, name, content, launch(verb, "landrush", tag("applicationID", id)))
}

func (c *client) apply(name string) string {
	c.t.Helper()
	return c.want(1001, create(name, launch("create", "landrush", ""))).get("applicationID")
}

func status(change, value string) string { return tag(change, `<status s="`+value+`"/>`) }

var (
	pollRequest = command(`<poll op="req"/>`)
	hello       = in(wire.EPP.URI, "epp", "<hello/>")
)

func pollAck(id string) string { return command(`<poll op="ack" msgID="` + id + `"/>`) }
