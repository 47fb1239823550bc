package main

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/idna"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// off is the word that empties a flag's value.
const off = "none"

// defineSettings declares the flags that serve and set share. Each defaults to its present value.
func defineSettings(flags *flag.FlagSet, s *sandbox.Settings, h *sandbox.Habits) {
	flags.IntVar(&s.MaxSessions, "max-sessions", s.MaxSessions, "sessions allowed to each account; 0 is no limit")
	flags.Float64Var(&s.CommandsPerSecond, "commands-per-second", s.CommandsPerSecond, "commands a second allowed to each account; 0 is no limit")
	flags.DurationVar(&s.IdleTimeout, "idle-timeout", s.IdleTimeout, "close a connection that is idle this long; 0 is never")
	flags.DurationVar(&s.Latency, "latency", s.Latency, "the network round trip to imitate, such as 40ms")
	flags.IntVar(&s.MaxCheckNames, "max-check-names", s.MaxCheckNames, "names allowed in one check; 0 is no limit")
	flags.IntVar(&h.MinLabelLength, "min-label-length", h.MinLabelLength, "habit: refuse a check or create with a shorter label; 0 is no limit")
	for _, b := range []struct {
		value       *bool
		name, usage string
	}{
		{&s.SilentLimits, "silent-limits", "close the connection at a limit, in place of answering 2502"},
		{&s.PurgeDecided, "purge-decided", "forget an application once it is allocated or rejected"},
		{&h.CreateAnswers1000, "create-answers-1000", "habit: answer an application's create with 1000"},
		{&h.RegisterOutright, "register-outright", "habit: register the name where an application was asked for"},
		{&h.ForeignInfoRefused, "foreign-info-refused", "habit: answer 2201 to an info on another account's domain"},
		{&h.WithdrawalRefused, "withdrawal-refused", "habit: answer 2304 to a withdrawal"},
		{&h.WithdrawalDeferred, "withdrawal-deferred", "habit: answer 1001 to a withdrawal and keep the application as cancelled"},
		{&h.UnknownApplication2201, "unknown-application-2201", "habit: answer 2201 for an unknown application"},
		{&h.ClaimsCheckEnds, "claims-check-ends", "habit: answer 2304 to a claims check after the claims period"},
		{&h.PollOnCreate, "poll-on-create", "habit: queue a poll message for each new application"},
		{&h.StatusInDomain, "status-in-domain", "habit: show an application's status in domain:status only"},
		{&h.OddPrefixes, "odd-prefixes", "habit: use generated namespace prefixes in replies"},
		{&h.ShuffleChecks, "shuffle-checks", "habit: answer checks in another order"},
		{&h.FeePhaseRefused, "fee-phase-refused", "habit: answer 2306 to a fee check that names a phase"},
		{&h.HideApplicationID, "hide-application-id", "habit: leave the application's ID out of a create's reply"},
		{&h.AvailCheckGarbled, "avail-check-garbled", "habit: answer a launch availability check with an empty result code"},
	} {
		flags.BoolVar(b.value, b.name, *b.value, b.usage)
	}
	choice(flags, &h.LaunchInfo, "launch-info", "habit: how a launch info is answered",
		"default", sandbox.InfoFirstHidingID, sandbox.InfoFirstShowingID, sandbox.InfoUnimplemented, sandbox.InfoIgnored)
	choice(flags, &h.Poll, "poll", "habit: the poll messages to queue",
		"default", sandbox.PollInfoOnly, sandbox.PollFinalOnly, sandbox.PollNoName, sandbox.PollText, sandbox.PollNone)
	phaseFlag(flags, &h.ReplyPhase, "reply-phase", "habit: answer each launch create with this `phase`, or none")
	phaseFlag(flags, &h.ClaimsCheckPhase, "claims-check-phase", "habit: serve a claims check only for this `phase`, or none")
	flags.Func("quote-currency", "habit: label every quote with this `currency`, or none", func(text string) error {
		h.QuoteCurrency = strings.TrimPrefix(text, off)
		return nil
	})
	textFlag(flags, &h.SponsorSuffix, "sponsor-suffix", "habit: add this `text` to the account's ID in replies, or none")
	textFlag(flags, &h.RefusedExtension, "refused-extension", "habit: offer this `namespace` but refuse it at login, or none")
	omitFlag(flags, &h.Omit)
}

func textFlag(flags *flag.FlagSet, value *string, name, usage string) {
	flags.Func(name, usage, func(text string) error {
		*value = text
		if text == off {
			*value = ""
		}
		return nil
	})
}

func omitFlag(flags *flag.FlagSet, omit *sandbox.Omissions) {
	all := sandbox.AllOmissions
	usage := fmt.Sprintf("habit: leave this `list` out of domain infos, with commas, from %v, or none", all)
	flags.Func("omit", usage, func(text string) error {
		*omit = 0
		for _, word := range splitList(text) {
			index := slices.IndexFunc(all, func(o sandbox.Omissions) bool { return o.String() == word })
			if index < 0 {
				return fmt.Errorf("use any of %v, or none", all)
			}
			*omit |= all[index]
		}
		return nil
	})
}

// choice declares a flag that takes one of a few words. The word "default" stands for the zero value.
func choice[T ~string](flags *flag.FlagSet, value *T, name, usage string, words ...T) {
	flags.Func(name, fmt.Sprintf("%s; a `word` from %v", usage, words), func(text string) error {
		if !slices.Contains(words, T(text)) {
			return fmt.Errorf("use one of %v", words)
		}
		*value = T(strings.TrimPrefix(text, "default"))
		return nil
	})
}

func phaseFlag(flags *flag.FlagSet, id *sandbox.PhaseID, name, usage string) {
	flags.Func(name, usage, func(text string) error {
		*id = sandbox.PhaseID{}
		if text != off {
			id.Value, id.Name, _ = strings.Cut(text, ":")
		}
		return nil
	})
}

func timeFlag(flags *flag.FlagSet, t *time.Time, name, usage string) {
	flags.Func(name, usage+": a `time` such as 2030-01-31 or 2030-01-31T12:00:00Z, or an offset from now such as -24h", func(text string) error {
		if offset, err := time.ParseDuration(text); err == nil {
			*t = time.Now().Add(offset)
			return nil
		}
		for _, layout := range []string{time.RFC3339, time.DateOnly} {
			if parsed, err := time.Parse(layout, text); err == nil {
				*t = parsed
				return nil
			}
		}
		return errors.New("use a date, an RFC 3339 time, or an offset such as -24h")
	})
}

const phaseHelp = `A phase is VALUE[:NAME][=RULE,...], such as sunrise, claims:landrush or
custom:early=registrations,mark. The rules are applications or registrations,
mark (a mark is needed) and notices (claims notices are needed). Without rules,
sunrise is applications,mark; landrush is applications,notices; claims is
registrations,notices; open is registrations; and any other is applications.`

func parsePhase(text string) (sandbox.Phase, error) {
	id, rules, hasRules := strings.Cut(text, "=")
	value, name, _ := strings.Cut(id, ":")
	phase := sandbox.Phase{Value: value, Name: name, Applications: !hasRules}
	if !hasRules {
		for _, usual := range append(sandbox.DefaultPhases(sandbox.Draft05), sandbox.Claims) {
			if usual.Value == value {
				phase, phase.Name = usual, name
			}
		}
	}
	for _, rule := range splitList(rules) {
		switch rule {
		case "applications", "registrations":
			phase.Applications = rule == "applications"
		case "mark":
			phase.NeedsMark = true
		case "notices":
			phase.NeedsNotices = true
		default:
			return phase, fmt.Errorf("there is no phase rule %q: use applications, registrations, mark or notices", rule)
		}
	}
	return phase, nil
}

func formatPhase(phase sandbox.Phase) string {
	text := phase.ID().String() + "=registrations"
	if phase.Applications {
		text = phase.ID().String() + "=applications"
	}
	if phase.NeedsMark {
		text += ",mark"
	}
	if phase.NeedsNotices {
		text += ",notices"
	}
	return text
}

// splitList reads a list with commas. The word "none" is an empty list.
func splitList(text string) []string {
	if text == off {
		return nil
	}
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' })
}

// asciiName spells a name or label as the registry does. What it cannot
// convert is passed on, for the registry to refuse by its own rules.
func asciiName(name string) string {
	name = strings.ToLower(strings.TrimSuffix(name, "."))
	if ascii, err := idna.Lookup.ToASCII(name); err == nil {
		return ascii
	}
	return name
}

func asciiNames(names []string) []string {
	converted := make([]string, len(names))
	for i, name := range names {
		converted[i] = asciiName(name)
	}
	return converted
}
