package main

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

var policyCommands = []subcommand{
	{
		syntax{
			name: "phase", arguments: "[PHASE...|none]", most: many,
			summary: "Open these phases and close the rest, or show the open ones", details: phaseHelp,
		},
		func(_ *flag.FlagSet, op *operator) action { return op.phase },
	},
	{
		syntax{
			name: "schedule", arguments: "PHASE", least: 1, most: 1,
			summary: "Have a phase open by itself, with a price and claims of its own", details: phaseHelp,
		},
		defineSchedule,
	},
	{
		syntax{
			name: "price", arguments: "DOMAIN|standard AMOUNT", least: 2, most: 2, summary: "Set a name's yearly price, or the standard one",
			details: "A name's price is premium, so that a create has to acknowledge it, unless --premium=false.",
		},
		definePrice,
	},
	{
		syntax{name: "token", arguments: "DOMAIN [TOKEN]", least: 1, most: 2, summary: "Make a name need an allocation token, or with none, free it"},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error { return op.SetToken(asciiName(args[0]), append(args, "")[1]) }
		},
	},
	{
		syntax{
			name: "fault", arguments: "KIND|clear", least: 1, most: 1, summary: "Make commands go wrong, or clear all faults",
			details: fmt.Sprintf("KIND is one of %v.", sandbox.FaultKinds),
		},
		defineFault,
	},
	{
		syntax{name: "set", summary: "Change limits, latency and habits", details: "What is not named keeps its value. Turn a switch off with --NAME=false."},
		func(flags *flag.FlagSet, op *operator) action {
			defineSettings(flags, &op.settings, &op.habits)
			return func([]string) error {
				if flags.NFlag() == 0 {
					return errors.New("say what to set: see `epp-sandbox set --help`")
				}
				if err := op.SetHabits(op.habits); err != nil {
					return err
				}
				op.SetSettings(op.settings)
				return nil
			}
		},
	},
	{
		syntax{name: "drop", summary: "Close every EPP connection"},
		func(_ *flag.FlagSet, op *operator) action {
			return func([]string) error {
				op.DropSessions()
				return nil
			}
		},
	},
	{
		syntax{name: "unlock", arguments: "ACCOUNT", least: 1, most: 1, summary: "Unlock an account after wrong passwords"},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error { return op.Unlock(args[0]) }
		},
	},
}

func (op *operator) phase(args []string) error {
	var phases []sandbox.Phase
	for _, text := range slices.DeleteFunc(slices.Clone(args), func(text string) bool { return text == off }) {
		phase, err := parsePhase(text)
		if err != nil {
			return err
		}
		phases = append(phases, phase)
	}
	if len(args) > 0 {
		if err := op.SetPhases(phases...); err != nil {
			return err
		}
	}
	for _, phase := range op.Phases() {
		fmt.Fprintln(op.out, formatPhase(phase))
	}
	for _, opening := range op.Openings() {
		fmt.Fprintln(op.out, formatPhase(opening.Phase), "from", opening.At.UTC().Format(time.RFC3339Nano))
	}
	return nil
}

func defineSchedule(flags *flag.FlagSet, op *operator) action {
	var opening sandbox.Opening
	timeFlag(flags, &opening.At, "at", "when the phase is due to open")
	late := flags.Duration("late", 0, "how much later than that it opens")
	price := flags.String("price", "", "the standard yearly `amount` from then on")
	claims := flags.String("claims", "", "`labels` that join the claims list then, with commas")
	return func(args []string) error {
		if opening.At.IsZero() {
			return errors.New("say when the phase opens, with --at")
		}
		var err error
		if opening.Phase, err = parsePhase(args[0]); err != nil {
			return err
		}
		if *price != "" {
			opening.Price.Fees = sandbox.Premium(*price).Fees
		}
		dueAt := opening.At
		opening.At, opening.Claims = dueAt.Add(*late), op.labels(splitList(*claims))
		if err := op.Schedule(opening); err != nil {
			return err
		}
		// This is the value for submit_at.
		fmt.Fprintln(op.out, dueAt.UTC().Format(time.RFC3339Nano))
		return nil
	}
}

func definePrice(flags *flag.FlagSet, op *operator) action {
	currency := flags.String("currency", "", "the currency `code` (default that of the standard price, at first USD)")
	applicationFee := flags.String("application-fee", "", "an `amount` that is charged once, besides the yearly one")
	renewal := flags.String("renewal", "", "the `amount` for a year's renewal (default the yearly price)")
	premium := flags.Bool("premium", true, "whether a name's price is premium")
	return func(args []string) error {
		name, price := asciiName(args[0]), sandbox.Premium(args[1])
		price.Currency, price.Premium = *currency, *premium
		price.Fees[0].Renewal = *renewal
		if name == "standard" {
			name, price.Premium = "", false
		}
		if *applicationFee != "" {
			price.Fees = append(price.Fees, sandbox.Fee{Description: "Application Fee", Amount: *applicationFee, Once: true})
		}
		return op.SetPrice(name, price)
	}
}

func defineFault(flags *flag.FlagSet, op *operator) action {
	var fault sandbox.Fault
	choice(flags, &fault.Verb, "command", "strike only this command (default all but hello, login and logout)", sandbox.Verbs...)
	choice(flags, &fault.Object, "object", "strike only this kind of object", sandbox.DomainObject, sandbox.ContactObject, sandbox.HostObject)
	flags.StringVar(&fault.Name, "name", "", "strike only commands on this `name` or contact ID")
	choice(flags, &fault.Launch, "launch", "strike only commands with, or without, the launch extension", sandbox.WithLaunch, sandbox.WithoutLaunch)
	flags.IntVar(&fault.Skip, "skip", 0, "matching commands to let through first")
	flags.IntVar(&fault.Count, "count", 1, "matching commands to strike; -1 is until cleared")
	flags.IntVar(&fault.Code, "code", 0, "the result code, for refuse")
	flags.StringVar(&fault.Reason, "reason", "", "the reason's `text`, for refuse")
	flags.DurationVar(&fault.Delay, "delay", 0, "how late the reply is, for late-reply")
	return func(args []string) error {
		if args[0] == "clear" {
			op.ClearFaults()
			return nil
		}
		fault.Kind, fault.Name = sandbox.FaultKind(args[0]), asciiName(fault.Name)
		return op.AddFault(fault)
	}
}
