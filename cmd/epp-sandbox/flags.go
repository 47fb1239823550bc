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
	"github.com/launchphase/terraform-provider-epp/internal/typedtime"
)

// off is the word that empties a flag's value.
const off = "none"

// defineSettings declares the flags that serve and set share. Each defaults to its present value.
func defineSettings(flags *flag.FlagSet, s *sandbox.Settings, h *sandbox.Habits) {
	flags.IntVar(&s.MaxSessions, "max-sessions", s.MaxSessions, "sessions allowed to each account; 0 is no limit")
	flags.Float64Var(&s.CommandsPerSecond, "commands-per-second", s.CommandsPerSecond, "commands a second allowed to each account; 0 is no limit")
	flags.DurationVar(&s.IdleTimeout, "idle-timeout", s.IdleTimeout, "close a connection that is idle this long; 0 is never")
	flags.DurationVar(&s.Latency, "latency", s.Latency, "the network round trip to imitate, such as 40ms")
	flags.DurationVar(&s.InboundDelay, "inbound-delay", s.InboundDelay, "how long a command takes to arrive")
	flags.DurationVar(&s.OutboundDelay, "outbound-delay", s.OutboundDelay, "how long a reply takes to arrive")
	flags.DurationVar(&s.Jitter, "jitter", s.Jitter, "the most that a command or a reply may take longer, at random")
	flags.BoolVar(&s.WholeSeconds, "whole-seconds", s.WholeSeconds, "cut the greeting's date to the second")
	flags.IntVar(&s.MaxCheckNames, "max-check-names", s.MaxCheckNames, "names allowed in one check; 0 is no limit")
	flags.BoolVar(&s.SilentLimits, "silent-limits", s.SilentLimits, "close the connection at a limit, in place of answering 2502")
	flags.BoolVar(&s.PurgeDecided, "purge-decided", s.PurgeDecided, "forget an application once it is allocated or rejected")
	choice(flags, &s.Expiry, "expiry", "what becomes of a domain whose time is up", "default", sandbox.ExpiryRedemption, sandbox.ExpiryRenew)
	defineHabits(flags, h)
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

const timeHelp = "a `time` such as 2030-01-31 or 2030-01-31T12:00:00Z, or an offset from now such as -24h"

func timeFlag(flags *flag.FlagSet, t *time.Time, name, usage string) {
	flags.Func(name, usage+": "+timeHelp, func(text string) (err error) {
		*t, err = parseTime(text)
		return err
	})
}

func parseTime(text string) (time.Time, error) {
	if offset, err := time.ParseDuration(text); err == nil {
		return time.Now().Add(offset), nil
	}
	for _, candidate := range []string{text, text + "T00:00Z"} {
		if parsed, err := typedtime.Parse(candidate); err == nil {
			return parsed, nil
		}
	}
	return time.Time{}, errors.New("use a date, a time with a zone, or an offset such as -24h")
}

const phaseHelp = `A phase is VALUE[:NAME][@TLD][=RULE,...], such as sunrise, claims:landrush or
custom:early=registrations,mark. The rules are applications or registrations,
mark (a mark is needed) and notices (claims notices are needed). Without rules,
sunrise is applications,mark; landrush is applications,notices; claims is
registrations,notices; open is registrations; and any other is applications.
With @TLD, the phase is open in that top-level domain alone.`

func parsePhase(text string) (sandbox.Phase, error) {
	id, rules, hasRules := strings.Cut(text, "=")
	id, tld, _ := strings.Cut(id, "@")
	value, name, _ := strings.Cut(id, ":")
	phase := sandbox.Phase{Value: value, Name: name, Applications: !hasRules}
	if !hasRules {
		for _, usual := range append(sandbox.DefaultPhases(sandbox.Draft05), sandbox.Claims) {
			if usual.Value == value {
				phase, phase.Name = usual, name
			}
		}
	}
	phase.TLD = tld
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
	text := phase.ID().String()
	if phase.TLD != "" {
		text += "@" + phase.TLD
	}
	if phase.Applications {
		text += "=applications"
	} else {
		text += "=registrations"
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
