package eppclient_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/sandboxtest"
)

const timeout = 10 * time.Second

// inBubble runs a test on virtual time, against a sandbox that is reached in memory.
func inBubble(t *testing.T, settings sandbox.Settings, adjust func(*eppclient.Config), test func(*testing.T, *eppclient.Client, *sandbox.Registry)) {
	t.Helper()
	var recorder sandboxtest.Recorder
	synctest.Test(t, func(t *testing.T) {
		registry, err := sandbox.New(sandbox.Config{Settings: settings, OnFrame: recorder.Record, ExtraExtensions: []string{"urn:example:own"}})
		if err != nil {
			t.Fatal(err)
		}
		defer registry.Close()
		config := eppclient.Config{
			Endpoint: "sandbox", ClientID: sandbox.Acme.ID, Password: sandbox.Acme.Password, MaxSessions: 1, PipelineDepth: 1, CommandTimeout: timeout,
			Dial: func(context.Context) (net.Conn, error) {
				client, server := net.Pipe()
				registry.ServeConn(server)
				return client, nil
			},
		}
		if adjust != nil {
			adjust(&config)
		}
		client := eppclient.New(config)
		defer client.Close(context.Background())
		test(t, client, registry)
	})
	recorder.Validate(t, sandbox.RFC8334)
}

var check = eppclient.CheckDomains([]string{"acme.example"})

// queryAtOnce returns the errors of count concurrent checks.
func queryAtOnce(t *testing.T, client *eppclient.Client, count int) error {
	errs := make([]error, count)
	var queries sync.WaitGroup
	for i := range count {
		queries.Go(func() { _, errs[i] = client.Query(t.Context(), check) })
	}
	queries.Wait()
	return errors.Join(errs...)
}

func mustQuery(t *testing.T, client *eppclient.Client, count int) {
	t.Helper()
	if err := queryAtOnce(t, client, count); err != nil {
		t.Fatal(err)
	}
}

func sessions(count, depth int) func(*eppclient.Config) {
	return func(config *eppclient.Config) { config.MaxSessions, config.PipelineDepth = count, depth }
}

func TestPoolOpensOnNeedUpToItsCapAndLogsOut(t *testing.T) {
	inBubble(t, sandbox.Settings{Latency: time.Second}, sessions(3, 1), func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
		if registry.Stats().Connections != 0 {
			t.Error("connected before any command")
		}
		mustQuery(t, client, 20)
		client.Close(t.Context())
		if stats := registry.Stats(); stats.PeakSessions != 3 || stats.Logins != 3 || stats.Logouts != 3 {
			t.Errorf("%+v", stats)
		}
	})
}

func TestPoolShrinksWhenTheRegistryRefusesOneMore(t *testing.T) {
	for _, silent := range []bool{false, true} {
		inBubble(t, sandbox.Settings{Latency: time.Second, MaxSessions: 2, SilentLimits: silent}, sessions(5, 1), func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
			mustQuery(t, client, 20)
			attempts := registry.Stats().Connections
			mustQuery(t, client, 20)
			if stats := registry.Stats(); stats.Logins != 2 || stats.Connections != attempts {
				t.Errorf("silent %t: after %d attempts, %+v", silent, attempts, stats)
			}
		})
	}
}

func TestRefusedPasswordIsTriedOnce(t *testing.T) {
	wrong := func(config *eppclient.Config) { config.Password, config.MaxSessions = "not-it-at-all", 5 }
	inBubble(t, sandbox.Settings{}, wrong, func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
		for range 2 {
			err := queryAtOnce(t, client, 10)
			if err == nil || !strings.Contains(err.Error(), "refused the password") || eppclient.OutcomeUnknown(err) || eppclient.CodeOf(err) != 0 {
				t.Errorf("got %v", err)
			}
		}
		if failed := registry.Stats().FailedLogins; failed != 1 {
			t.Errorf("%d failed logins", failed)
		}
	})
}

func TestIdleDropIsNoticedBeforeACreateIsWritten(t *testing.T) {
	inBubble(t, sandbox.Settings{IdleTimeout: 5 * time.Second}, nil, func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
		mustQuery(t, client, 1)
		time.Sleep(6 * time.Second)
		if _, err := client.Transform(t.Context(), eppclient.DomainCreate{Name: "acme.example"}.Command()); err != nil || registry.Stats().Logins != 2 {
			t.Errorf("%v, %+v", err, registry.Stats())
		}
	})
}

func TestLongIdleSessionIsProbedBeforeACreateIsWritten(t *testing.T) {
	inBubble(t, sandbox.Settings{}, nil, func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
		mustQuery(t, client, 1)
		time.Sleep(time.Minute)
		if err := registry.AddFault(sandbox.Fault{Kind: sandbox.NoReply, Verb: sandbox.Hello}); err != nil {
			t.Fatal(err)
		}
		_, err := client.Transform(t.Context(), eppclient.DomainCreate{Name: "acme.example"}.Command())
		if creates := registry.Commands(sandbox.Create); err != nil || len(creates) != 1 || creates[0].Session == registry.Commands(sandbox.Hello)[0].Session {
			t.Errorf("%v, %+v", err, registry.Commands())
		}
	})
}

func TestCommandsPerSecond(t *testing.T) {
	paced := func(config *eppclient.Config) { config.CommandsPerSecond, config.MaxSessions = 4, 3 }
	inBubble(t, sandbox.Settings{}, paced, func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
		mustQuery(t, client, 12)
		commands := registry.Commands()
		for i := 1; i < len(commands); i++ {
			if gap := commands[i].At.Sub(commands[i-1].At); gap < 249*time.Millisecond {
				t.Fatalf("%s came %s after %s", commands[i].Verb, gap, commands[i-1].Verb)
			}
		}
	})
}

func TestWhatEachFaultSaysOfTheOutcome(t *testing.T) {
	for kind, unknown := range map[sandbox.FaultKind]bool{
		sandbox.HangUpBefore: true, sandbox.HangUpAfter: true, sandbox.HalfFrame: true, sandbox.NoReply: true, sandbox.LateReply: true,
		sandbox.Fail2400Before: true, sandbox.Fail2500After: true, sandbox.Fail2502: false,
	} {
		inBubble(t, sandbox.Settings{}, nil, func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
			for _, verb := range []sandbox.Verb{sandbox.Create, sandbox.Check} {
				if err := registry.AddFault(sandbox.Fault{Kind: kind, Verb: verb, Delay: 2 * timeout}); err != nil {
					t.Fatal(err)
				}
			}
			_, err := client.Transform(t.Context(), eppclient.DomainCreate{Name: "acme.example"}.Command())
			if sent := len(registry.Commands(sandbox.Create)); eppclient.OutcomeUnknown(err) != unknown || (sent == 1) != unknown {
				t.Errorf("%s: sent %d times, and got %v", kind, sent, err)
			}
			mustQuery(t, client, 1)
		})
	}
}

func TestBrokenPipelineLeavesExactlyTheCommandsInFlightUnknown(t *testing.T) {
	inBubble(t, sandbox.Settings{Latency: time.Second}, sessions(1, 3), func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
		if err := registry.AddFault(sandbox.Fault{Kind: sandbox.NoReply, Verb: sandbox.Create, Skip: 2}); err != nil {
			t.Fatal(err)
		}
		var started []*eppclient.Pending
		for i := range 8 {
			request, err := eppclient.DomainCreate{Name: fmt.Sprintf("name%d.example", i)}.Command().Prepare()
			if err != nil {
				t.Fatal(err)
			}
			pending, err := client.Start(t.Context(), request)
			if err != nil {
				t.Fatal(err)
			}
			started = append(started, pending)
		}
		var unknown []int
		for i, pending := range started {
			if _, err := pending.Wait(); eppclient.OutcomeUnknown(err) {
				unknown = append(unknown, i)
			} else if err != nil {
				t.Error(err)
			}
		}
		if !slices.Equal(unknown, []int{2, 3, 4}) {
			t.Errorf("unknown: %v", unknown)
		}
	})
}

func TestLoginDeclaresOnlyWhatIsUsedAndOffered(t *testing.T) {
	inBubble(t, sandbox.Settings{MaxSessions: 1}, nil, func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
		client.Declare("urn:example:not-offered")
		mustQuery(t, client, 1)
		client.Declare("urn:example:own", "urn:example:nor-this")
		mustQuery(t, client, 1)
		client.Declare("urn:example:own")
		mustQuery(t, client, 1)
		logins := registry.Commands(sandbox.Login)
		if len(logins) != 2 || len(logins[0].Extensions) != 0 || !slices.Equal(logins[1].Extensions, []string{"urn:example:own"}) {
			t.Errorf("%+v", logins)
		}
	})
}

func TestRegistryClockIsNeverAhead(t *testing.T) {
	inBubble(t, sandbox.Settings{Latency: time.Second}, nil, func(t *testing.T, client *eppclient.Client, _ *sandbox.Registry) {
		mustQuery(t, client, 1)
		if behind := time.Since(client.Now()); behind < 0 || behind > time.Second+time.Millisecond {
			t.Errorf("%s behind", behind)
		}
	})
}

func TestUnansweredLoginIsTriedTwice(t *testing.T) {
	inBubble(t, sandbox.Settings{}, nil, func(t *testing.T, client *eppclient.Client, registry *sandbox.Registry) {
		if err := registry.AddFault(sandbox.Fault{Kind: sandbox.HangUpAfter, Verb: sandbox.Login, Count: sandbox.Always}); err != nil {
			t.Fatal(err)
		}
		err := errors.Join(queryAtOnce(t, client, 3), queryAtOnce(t, client, 3))
		if logins := len(registry.Commands(sandbox.Login)); err == nil || logins != 2 {
			t.Errorf("%d logins, and %v", logins, err)
		}
	})
}
