package sandbox_test

import (
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

func TestPhases(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := connect(t, r, sandbox.Acme)
	c.refused(2003, "needs a mark", create("a.example", launch("create", "sunrise", "")))
	c.refused(2306, "takes applications", create("a.example", launch(`create type="registration"`, "landrush", "")))

	must(t, r.SetPhases(sandbox.Phase{Value: "custom", Name: "early"}, sandbox.Landrush))
	c.refused(2306, "claims phase is closed (open phases: custom:early, landrush)", create("a.example", launch("create", "claims", "")))
	c.want(2306, domain("check", "a.example", "", launch(`check type="avail"`, "claims", "")))
	early := `<phase name="early">custom</phase>`
	c.want(1000, create("a.example", in(launchURI, "create", early)))
	equal(t, c.want(1000, domain("info", "a.example", "", in(launchURI, "info", early))).get("phase@name"), "early")

	must(t, r.SetPhases(sandbox.Open))
	c.want(2102, onApplication("delete", "a.example", "APP-1", ""))
	must(t, r.SetPhases(sandbox.Landrush))
	c.refused(2306, "general availability phase is closed", create("b.example"))
}

func TestCompetingApplications(t *testing.T) {
	r := start(t, sandbox.Config{})
	acme, rival := connect(t, r, sandbox.Acme), connect(t, r, sandbox.Rival)
	first, duplicate, competing := acme.apply("a.example"), acme.apply("a.example"), rival.apply("a.example")
	equal(t, r.Creates()[1], sandbox.Entry{
		Event: sandbox.Applied, At: today, Account: "acme", Name: "a.example", Phase: sandbox.Landrush.ID(),
		ApplicationID: duplicate, ClientTRID: "TEST-1", Fee: "10.00", Currency: "USD",
	})
	acme.want(2303, domain("info", "a.example", ""))
	acme.want(2003, domain("info", "a.example", "", launch("info", "landrush", "")))
	acme.want(2306, domain("info", "a.example", "", launch("info", "sunrise", tag("applicationID", first))))
	equal(t, acme.want(1000, onApplication("info", "a.example", first, "")).get("status@s"), "pendingCreate pendingValidation")

	must(t, r.Advance(first, sandbox.Invalid, "no such mark"))
	failsWith(t, r.Allocate(first), "cannot become")
	must(t, r.Advance(first, sandbox.Validated, ""))
	must(t, r.Allocate(first))
	failsWith(t, r.Allocate(competing), "is rejected")
	equal(t, acme.want(1000, domain("info", "a.example", "")).get("clID"), "acme")
	acme.want(2304, onApplication("delete", "a.example", first, ""))
	rival.want(2302, create("a.example", launch("create", "landrush", "")))

	var told []string
	for range 4 {
		message := acme.want(1301, pollRequest)
		told = append(told, strings.TrimSpace(message.get("launch:status@s")+" "+message.get("paTRID/clTRID")+message.get("launch:status")))
		acme.want(2303, pollAck("999"))
		acme.want(1000, pollAck(message.get("msgQ@id")))
	}
	equal(t, told, []string{"invalid no such mark", "validated", "allocated TEST-1", "rejected TEST-1The name was allocated to another application"})
	acme.want(1300, pollRequest)
	equal(t, rival.want(1301, pollRequest).get("name@paResult"), "0")
	equal(t, len(r.Ledger(sandbox.Acknowledged)), 4)
}

func TestPurgeKeepsTheLedger(t *testing.T) {
	r := start(t, sandbox.Config{Settings: sandbox.Settings{PurgeDecided: true}})
	c := connect(t, r, sandbox.Acme)
	id := c.apply("a.example")
	c.apply("a.example")
	must(t, r.Allocate(id))
	c.want(2303, onApplication("info", "a.example", id, ""))
	equal(t, []int{len(r.Applications()), len(r.Creates()), len(r.Messages("acme"))}, []int{0, 2, 2})
}

func TestPollShapes(t *testing.T) {
	// Each message is summed up as its resData and its launch status.
	for shape, want := range map[sandbox.PollShape][]string{
		"":                    {"infData validated", "panData rejected"},
		sandbox.PollInfoOnly:  {"infData validated", "infData rejected"},
		sandbox.PollFinalOnly: {"panData rejected"},
		sandbox.PollNoName:    {" validated", " rejected"},
		sandbox.PollText:      {" ", " "},
		sandbox.PollNone:      nil,
	} {
		r := start(t, sandbox.Config{Habits: sandbox.Habits{Poll: shape}})
		c := connect(t, r, sandbox.Acme)
		id := c.apply("a.example")
		must(t, r.Advance(id, sandbox.Validated, ""))
		must(t, r.Reject(id, ""))
		var got []string
		for _, queued := range r.Messages("acme") {
			message, data := c.want(1301, pollRequest), ""
			if el := message.FindElement("//resData/*"); el != nil {
				data = el.Tag
			}
			got = append(got, data+" "+message.get("launch:status@s"))
			equal(t, strings.Contains(message.xml, id), true)
			c.want(1000, pollAck(queued.ID))
		}
		equal(t, got, want)
	}
}

func TestHabits(t *testing.T) {
	r := start(t, sandbox.Config{})
	c := connect(t, r, sandbox.Acme)
	id := c.apply("a.example")
	with := func(habits sandbox.Habits) *client {
		must(t, r.SetHabits(habits))
		return c
	}
	apply := create("b.example", launch(`create type="application"`, "landrush", ""))
	info, withoutID := onApplication("info", "a.example", id, ""), domain("info", "a.example", "", launch("info", "landrush", ""))

	moved := with(sandbox.Habits{ReplyPhase: sandbox.PhaseID{Value: "custom", Name: "LR"}, CreateAnswers1000: true}).want(1000, apply)
	equal(t, moved.get("phase@name"), "LR")
	c.want(2306, onApplication("info", "b.example", moved.get("applicationID"), ""))
	equal(t, with(sandbox.Habits{RegisterOutright: true}).want(1000, apply).get("applicationID"), "")
	c.want(1000, domain("info", "b.example", ""))

	equal(t, with(sandbox.Habits{LaunchInfo: sandbox.InfoFirstHidingID}).want(1000, withoutID).get("applicationID"), "")
	equal(t, with(sandbox.Habits{LaunchInfo: sandbox.InfoFirstShowingID}).want(1000, withoutID).get("applicationID"), id)
	with(sandbox.Habits{LaunchInfo: sandbox.InfoUnimplemented}).want(2103, info)
	with(sandbox.Habits{LaunchInfo: sandbox.InfoIgnored}).want(2303, info)
	with(sandbox.Habits{UnknownApplication2201: true}).want(2201, onApplication("info", "a.example", "APP-9", ""))
	with(sandbox.Habits{WithdrawalRefused: true}).want(2304, onApplication("delete", "a.example", id, ""))
	equal(t, with(sandbox.Habits{StatusInDomain: true}).want(1000, info).get("status@s"), "pendingValidation")
	odd := with(sandbox.Habits{OddPrefixes: true}).want(1000, info)
	equal(t, []string{odd.get("applicationID"), odd.get("launch:applicationID")}, []string{id, ""})
	shuffled := with(sandbox.Habits{ShuffleChecks: true}).want(1000, domain("check", "a.example", tag("name", "b.example")))
	equal(t, shuffled.get("name"), "b.example a.example")
	with(sandbox.Habits{PollOnCreate: true}).apply("c.example")
	equal(t, c.want(1301, pollRequest).get("infData/name"), "c.example")
}
