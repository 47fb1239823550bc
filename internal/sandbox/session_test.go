package sandbox_test

import (
	"crypto/tls"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

var domainsOnly = []string{"urn:ietf:params:xml:ns:domain-1.0"}

func TestLogin(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := greet(t, pipe(r))
	equal(t, c.greeting.get("svDate"), "2027-03-01T16:00:00.123Z")
	c.refused(2002, "Log in first", pollRequest)
	c.want(2307, login(sandbox.Acme, []string{"urn:example:object"}, nil, ""))
	c.want(2103, login(sandbox.Acme, domainsOnly, []string{"urn:example:extension"}, ""))
	c.want(2200, c.login(sandbox.Account{ID: "nobody", Password: "whatever"}))
	c.want(1000, login(sandbox.Acme, domainsOnly, nil, ""))
	c.refused(2002, "already", c.login(sandbox.Acme))
	c.refused(2002, "not declared", create("a.example", launch("create", "landrush", "")))
	c.refused(2002, "not declared", object("host", "info", tag("name", "ns.example.net")))
	c.want(2103, create("a.example", in("urn:example:extension", "create", "")))
	equal(t, c.want(0, hello).get("svID"), "EPP sandbox")
	c.want(1500, command("<logout/>"))
	c.wantClosed()
	equal(t, r.Stats(), sandbox.Stats{Connections: 1, Logins: 1, FailedLogins: 1, Logouts: 1, PeakSessions: 1})
}

func TestLongPassword(t *testing.T) {
	long := sandbox.Account{ID: "acme", Password: "a password of many words"}
	c := greet(t, pipe(start(t, sandbox.Config{Accounts: []sandbox.Account{long}})))
	c.refused(2001, "RFC 8807", c.login(long))
	marker := sandbox.Account{ID: "acme", Password: "[LOGIN-SECURITY]"}
	extension := in(sandbox.LoginSecurityURI, "loginSec", tag("pw", long.Password))
	c.want(2003, c.login(marker))
	c.want(2002, login(marker, domainsOnly, nil, extension))
	c.want(1000, login(marker, domainsOnly, []string{sandbox.LoginSecurityURI}, extension))

	withheld := greet(t, pipe(start(t, sandbox.Config{WithheldExtensions: []string{sandbox.LoginSecurityURI}})))
	equal(t, slices.Contains(withheld.greeting.all("extURI"), sandbox.LoginSecurityURI), false)
}

func TestLockOut(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := greet(t, pipe(r))
	for _, code := range []int{2200, 2200, 2501} {
		c.want(code, c.login(sandbox.Account{ID: "acme", Password: "wrong-one"}))
	}
	c.wantClosed()
	greet(t, pipe(r)).refused(2501, "locked", c.login(sandbox.Acme))
	must(t, r.Unlock("acme"))
	connect(t, r, sandbox.Acme)
}

func TestBadFrames(t *testing.T) {
	c := connect(t, start(t, sandbox.Config{}), sandbox.Acme)
	nested := func(depth int) string {
		return in(wire.EPP.URI, "epp", tag("hello", strings.Repeat("<a>", depth-2)+strings.Repeat("</a>", depth-2)))
	}
	c.want(0, nested(100))
	c.refused(2001, "nested", nested(101))
	c.refused(2001, "DOCTYPE", `<!DOCTYPE epp [<!ENTITY a "b">]>`+hello)
	c.refused(2001, "prefix", "<x:epp/>")
	for _, frame := range []string{"", "<epp", "<epp/>", hello + hello, "\xff\xfe"} {
		c.want(2001, frame)
	}
	c.want(2000, command("<frobnicate/>"))
	c.want(2101, domain("transfer", "a.example", ""))
	c.want(2307, object("widget", "info", tag("name", "a")))

	_, err := c.conn.Write(binary.BigEndian.AppendUint32(nil, wire.MaxFrameSize+1))
	must(t, err)
	equal(t, c.read().code(), 2500)
	c.wantClosed()
}

func TestTLSNeedsAClientCertificate(t *testing.T) {
	s := sandboxtest.Start(t, sandbox.Config{})
	anonymous := s.Server.TLS.ClientConfig()
	anonymous.Certificates = nil
	conn, err := tls.Dial("tcp", s.Endpoint, anonymous)
	must(t, err)
	_, err = wire.ReadFrame(conn)
	failsWith(t, err, "certificate required")
	conn.Close()

	conn, err = tls.Dial("tcp", s.Endpoint, s.Server.TLS.ClientConfig())
	must(t, err)
	c := greet(t, conn)
	c.want(1000, c.login(sandbox.Acme))
	must(t, s.AddFault(sandbox.Fault{Kind: sandbox.Fail2502}))
	c.write(pollRequest)
	c.write(pollRequest)
	equal(t, c.read().code(), 2502)
	c.wantClosed()
}

func TestListensOnLoopbackOnly(t *testing.T) {
	for _, address := range []string{":0", "0.0.0.0:0", "nonsense"} {
		_, err := sandbox.ListenLoopback(address)
		failsWith(t, err, "loopback only")
	}
}

func TestLatencyDoesNotSerialisePipelinedCommands(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const latency = 40 * time.Millisecond
		c := connect(t, newRegistry(t, sandbox.Config{Settings: sandbox.Settings{Latency: latency}}), sandbox.Acme)
		began := time.Now()
		for i := range 20 {
			c.write(create(fmt.Sprintf("n%d.example", i)))
			time.Sleep(time.Millisecond)
		}
		for i := range 20 {
			equal(t, c.read().get("creData/name"), fmt.Sprintf("n%d.example", i))
			equal(t, time.Since(began), latency+time.Duration(i)*time.Millisecond)
		}
	})
}

func TestLimits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRegistry(t, sandbox.Config{Settings: sandbox.Settings{MaxSessions: 1, MaxCheckNames: 2}})
		first, second := connect(t, r, sandbox.Acme), greet(t, pipe(r))
		second.want(2502, second.login(sandbox.Acme))
		second.wantClosed()
		first.want(1000, domain("check", "a.example", tag("name", "b.example")))
		first.want(2306, domain("check", "a.example", each("name", "b.example", "c.example")))

		r.SetSettings(sandbox.Settings{MaxSessions: 1, SilentLimits: true})
		(&client{t: t, conn: pipe(r)}).wantClosed()

		r.SetSettings(sandbox.Settings{IdleTimeout: time.Minute})
		began := time.Now()
		first.wantClosed()
		equal(t, time.Since(began), time.Minute)

		r.SetSettings(sandbox.Settings{CommandsPerSecond: 2})
		c := connect(t, r, sandbox.Acme)
		for range 6 {
			time.Sleep(500 * time.Millisecond)
			c.want(1300, pollRequest)
		}
		c.want(1300, pollRequest)
		c.want(2502, create("a.example"))
		equal(t, len(r.Creates()), 0)
	})
}

func TestFaults(t *testing.T) {
	const late, patience = 5 * time.Second, time.Minute
	for _, test := range []struct {
		fault         sandbox.Fault
		code          int
		waits         time.Duration
		filed, closes bool
	}{
		{fault: sandbox.Fault{Kind: sandbox.HangUpBefore}, closes: true},
		{fault: sandbox.Fault{Kind: sandbox.HangUpAfter}, filed: true, closes: true},
		{fault: sandbox.Fault{Kind: sandbox.HalfFrame}, filed: true, closes: true},
		{fault: sandbox.Fault{Kind: sandbox.NoReply}, waits: patience, filed: true},
		{fault: sandbox.Fault{Kind: sandbox.LateReply, Delay: late}, code: 1001, waits: late, filed: true},
		{fault: sandbox.Fault{Kind: sandbox.Fail2400Before}, code: 2400},
		{fault: sandbox.Fault{Kind: sandbox.Fail2400After}, code: 2400, filed: true},
		{fault: sandbox.Fault{Kind: sandbox.Fail2500Before}, code: 2500, closes: true},
		{fault: sandbox.Fault{Kind: sandbox.Fail2500After}, code: 2500, filed: true, closes: true},
		{fault: sandbox.Fault{Kind: sandbox.Fail2502}, code: 2502, closes: true},
		{fault: sandbox.Fault{Kind: sandbox.Refuse, Code: 2104}, code: 2104},
		{fault: sandbox.Fault{Kind: sandbox.NoID}, code: 1000, filed: true},
	} {
		t.Run(string(test.fault.Kind), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := newRegistry(t, sandbox.Config{})
				c := connect(t, r, sandbox.Acme)
				must(t, r.AddFault(test.fault))
				began := time.Now()
				must(t, c.conn.SetReadDeadline(began.Add(patience)))
				c.write(create("a.example", launch("create", "landrush", "")))
				if test.code == 0 {
					c.wantClosed()
				} else {
					got := c.read()
					equal(t, got.code(), test.code)
					equal(t, got.get("applicationID") != "", test.code == 1001)
				}
				equal(t, time.Since(began), test.waits)
				equal(t, len(r.Creates()) == 1 && r.Creates()[0].ApplicationID != "", test.filed)
				equal(t, r.Stats().OpenSessions == 0, test.closes)
				equal(t, r.Commands(sandbox.Create)[0].Fault, test.fault.Kind)
			})
		})
	}
}

func TestFaultMatching(t *testing.T) {
	r := start(t, sandbox.Config{})
	must(t, r.AddFault(sandbox.Fault{
		Kind: sandbox.Fail2400Before, Verb: sandbox.Info, Object: sandbox.DomainObject, Name: "a.example", Skip: 1, Count: 2,
	}))
	c := connect(t, r, sandbox.Acme)
	for _, code := range []int{2303, 2400, 2400, 2303} {
		c.want(2303, domain("info", "b.example", ""))
		c.want(2303, object("host", "info", tag("name", "a.example")))
		c.want(1000, domain("check", "a.example", ""))
		c.want(code, domain("info", "a.example", ""))
	}
	equal(t, len(r.Faults()), 0)
	failsWith(t, r.AddFault(sandbox.Fault{Kind: sandbox.Refuse, Code: 1000}), "error codes")
}

func TestCommandsBehindAHangUpAreNotProcessed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRegistry(t, sandbox.Config{Settings: sandbox.Settings{Latency: time.Second}})
		c := connect(t, r, sandbox.Acme)
		must(t, r.AddFault(sandbox.Fault{Kind: sandbox.HangUpAfter, Skip: 1}))
		for _, name := range []string{"a.example", "b.example", "c.example"} {
			c.write(create(name))
		}
		equal(t, c.read().code(), 1000)
		c.wantClosed()
		equal(t, len(r.Domains()), 2)
	})
}

func TestHooksSurroundProcessing(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := connect(t, r, sandbox.Acme)
	var seen []string
	note := func(c sandbox.Command) { seen = append(seen, fmt.Sprint(c.Name, " ", c.Code, len(r.Domains()))) }
	r.SetHooks(sandbox.Hooks{Before: note, After: note})
	c.want(1000, create("A.example"))
	equal(t, seen, []string{"a.example 0 0", "a.example 1000 1"})
	equal(t, r.Commands(sandbox.Create), []sandbox.Command{{
		Session: 1, Account: "acme", Verb: sandbox.Create, Object: sandbox.DomainObject,
		Name: "a.example", ClientTRID: "TEST-1", At: today, Code: 1000,
	}})
}

func TestBadConfig(t *testing.T) {
	for text, config := range map[string]sandbox.Config{
		"no dialect":     {Dialect: "rfc1"},
		"not a TLD":      {TLD: ".example"},
		"no fee version": {FeeVersions: []sandbox.FeeVersion{"0.22"}},
		"no phase":       {Dialect: sandbox.Draft05, Phases: []sandbox.Phase{sandbox.Claims}},
		"no sub-phase":   {Dialect: sandbox.ARI, Habits: sandbox.Habits{ReplyPhase: sandbox.PhaseID{Value: "custom", Name: "x"}}},
		"not an amount":  {StandardPrice: sandbox.Premium("1e9")},
	} {
		_, err := sandbox.New(config)
		failsWith(t, err, text)
	}
}
