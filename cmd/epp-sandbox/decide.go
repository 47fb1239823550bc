package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const applicationHelp = "APPLICATION is an ID, or a domain name that has one undecided application."

var decisionCommands = []subcommand{
	decision("validate", "Mark applications as validated", sandbox.Validated),
	decision("invalidate", "Mark applications as invalid", sandbox.Invalid),
	decision("reject", "Reject applications", sandbox.Rejected),
	decision("allocate", "Register names to applications, and reject their rivals", sandbox.Allocated),
	{
		syntax{
			name: "status", arguments: "APPLICATION STATUS...", least: 2, most: many, summary: "Give an application any status",
			details: applicationHelp + "\nSTATUS is a word of RFC 8334 or of the dialect, or custom:NAME. Only ari takes several.",
		},
		func(flags *flag.FlagSet, op *operator) action {
			reason, account := reasonFlag(flags), accountFilter(flags)
			return func(args []string) error {
				var statuses []sandbox.Status
				for _, text := range args[1:] {
					value, name, _ := strings.Cut(text, ":")
					statuses = append(statuses, sandbox.Status{Value: value, Name: name, Reason: *reason})
				}
				return op.eachApplication(args[:1], *account, args[1], func(id string) error { return op.SetStatus(id, statuses...) })
			}
		},
	},
	{
		syntax{
			name: "withdraw", arguments: "APPLICATION...", least: 1, most: many,
			summary: "Remove applications behind the registrar's back", details: applicationHelp,
		},
		func(flags *flag.FlagSet, op *operator) action {
			account := accountFilter(flags)
			return func(args []string) error { return op.eachApplication(args, *account, "withdrawn", op.Withdraw) }
		},
	},
}

func decision(name, summary string, stage sandbox.Stage) subcommand {
	return subcommand{
		syntax{name: name, arguments: "APPLICATION...", least: 1, most: many, summary: summary, details: applicationHelp},
		func(flags *flag.FlagSet, op *operator) action {
			reason, account := reasonFlag(flags), accountFilter(flags)
			return func(args []string) error {
				return op.eachApplication(args, *account, string(stage), func(id string) error { return op.Advance(id, stage, *reason) })
			}
		},
	}
}

func reasonFlag(flags *flag.FlagSet) *string {
	return flags.String("reason", "", "the `text` that the registrar is given")
}

func accountFilter(flags *flag.FlagSet) *string {
	return flags.String("account", "", "count only this `registrar`'s applications for a name")
}

// eachApplication finds all the targets before it acts on any.
func (op *operator) eachApplication(targets []string, account, outcome string, act func(id string) error) error {
	applications := make([]sandbox.Application, len(targets))
	for i, target := range targets {
		var err error
		if applications[i], err = op.findApplication(target, account); err != nil {
			return err
		}
	}
	for _, a := range applications {
		if err := act(a.ID); err != nil {
			return err
		}
		fmt.Fprintf(op.out, "%s (%s): %s\n", a.ID, a.Name, outcome)
	}
	return nil
}

func (op *operator) findApplication(target, account string) (sandbox.Application, error) {
	if a, found := op.Application(target); found {
		return a, nil
	}
	candidates := slices.DeleteFunc(op.ApplicationsFor(asciiName(target)), func(a sandbox.Application) bool {
		return account != "" && a.Account != account
	})
	if undecided := slices.DeleteFunc(slices.Clone(candidates), func(a sandbox.Application) bool { return a.Stage.Final() }); len(undecided) > 0 {
		candidates = undecided
	}
	switch len(candidates) {
	case 0:
		return sandbox.Application{}, fmt.Errorf("there is no application %s: see `epp-sandbox list`", target)
	case 1:
		return candidates[0], nil
	}
	var choices []string
	for _, a := range candidates {
		choices = append(choices, fmt.Sprintf("%s (%s)", a.ID, a.Account))
	}
	return sandbox.Application{}, fmt.Errorf("%s has several applications: name one of %s", target, strings.Join(choices, ", "))
}
