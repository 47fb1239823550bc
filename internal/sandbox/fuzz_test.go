package sandbox_test

import (
	"crypto/tls"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// FuzzCommand requires a readable answer, and never an internal error, for any frame in any dialect.
func FuzzCommand(f *testing.F) {
	const id = "APP-000001"
	for _, seed := range []string{
		hello, pollRequest, pollAck("1"), newOwner("Domain Administrator"),
		login(sandbox.Acme, domainsOnly, nil, ""),
		host("update", "ns.example.net", tag("add", tag("addr", "192.0.2.1"))),
		domain("check", "a.example", "", launch("check", "claims", ""), in(fee10URI, "check", `<command name="create">`+twoYears+"</command>")),
		create("b.example", launch("create", "sunrise", tag("codeMark", in(markURI, "mark", tag("name", "Acme"))))),
		create("b.example", launch("create", "sunrise", in("urn:ietf:params:xml:ns:signedMark-1.0", "signedMark", tag("id", "1-1")))),
		create("b.example", in(coreURI, "create", `<claim preValidated="true"/>`)),
		create("b.example", in(draft00URI, "create", tag("pvrc", "1"))),
		create("a.example", in(ariURI, "create", tag("id", id)), in(tmchURI, "create", tag("noticeID", "1"))),
		onApplication("update", "a.example", id, tag("add", tag("ns", tag("hostObj", "ns.example.net"))+`<contact type="tech">owner</contact>`)),
		onApplication("info", "a.example", id, ""), onApplication("delete", "a.example", id, ""),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, frame string) {
		for _, dialect := range sandbox.Dialects {
			r := newRegistry(t, sandbox.Config{Dialect: dialect, FeeVersions: sandbox.FeeVersions})
			_, err := r.SeedApplication(sandbox.Domain{Name: "a.example"})
			must(t, err)
			must(t, r.SeedHost(sandbox.Host{Name: "ns.example.net"}))
			c := connect(t, r, sandbox.Acme)
			c.write(frame)
			got := c.read()
			if got.code() == wire.Failed || got.code() < wire.OK && got.get("svID") == "" {
				t.Errorf("%s answered %s", dialect, got.xml)
			}
		}
	})
}

func BenchmarkNew(b *testing.B) {
	for b.Loop() {
		_, err := sandbox.New(sandbox.Config{})
		must(b, err)
	}
}

func BenchmarkSunriseCreate(b *testing.B) {
	r := newRegistry(b, sandbox.Config{})
	c := connect(b, r, sandbox.Acme)
	frame := withEncodedMark("a.example", issue(b, r, "a").Encoded)
	for b.Loop() {
		c.want(1001, frame)
	}
}

// BenchmarkLatency reports how late replies are over TLS at a 40 ms round trip.
func BenchmarkLatency(b *testing.B) {
	const latency = 40 * time.Millisecond
	server, err := newRegistry(b, sandbox.Config{Settings: sandbox.Settings{Latency: latency}}).Listen("")
	must(b, err)
	defer server.Close()
	conn, err := tls.Dial("tcp", server.Endpoint, server.TLS.ClientConfig())
	must(b, err)
	c := greet(b, conn)
	c.want(1000, c.login(sandbox.Acme))
	var excess []time.Duration
	for b.Loop() {
		began := time.Now()
		c.want(1000, create(fmt.Sprintf("n%d.example", len(excess))))
		excess = append(excess, time.Since(began)-latency)
	}
	slices.Sort(excess)
	b.ReportMetric(float64(excess[len(excess)/2].Microseconds()), "median-late-µs")
}
