package main

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const listHelp = "A list has commas and replaces what was there; none empties it."

var objectCommands = []subcommand{
	{
		syntax{
			name: "change", arguments: "DOMAIN|APPLICATION", least: 1, most: 1,
			summary: "Change a domain or an application behind the registrar's back",
			details: "A name means the registered domain, if there is one.\n" + applicationHelp + "\n" + listHelp,
		},
		defineChange,
	},
	{
		syntax{name: "change-contact", arguments: "ID", least: 1, most: 1, summary: "Change a contact behind the registrar's back", details: listHelp},
		func(flags *flag.FlagSet, op *operator) action {
			e := edits[sandbox.Contact]{flags: flags}
			e.flag("name", "the `name`", func(c *sandbox.Contact, v string) { c.PostalInfo[0].Name = v })
			e.flag("email", "the email `address`", func(c *sandbox.Contact, v string) { c.Email = v })
			e.flag("voice", "the telephone `number`", func(c *sandbox.Contact, v string) { c.Voice = sandbox.Phone{Number: v} })
			e.flag("statuses", "the `list` of statuses", func(c *sandbox.Contact, v string) { c.Statuses = splitList(v) })
			return func(args []string) error { return e.through(op.ChangeContact, args[0]) }
		},
	},
	{
		syntax{name: "change-host", arguments: "NAME", least: 1, most: 1, summary: "Change a host behind the registrar's back", details: listHelp},
		func(flags *flag.FlagSet, op *operator) action {
			e := edits[sandbox.Host]{flags: flags}
			e.flag("addresses", "the `list` of IP addresses", func(h *sandbox.Host, v string) { h.Addresses = splitList(v) })
			e.flag("statuses", "the `list` of statuses", func(h *sandbox.Host, v string) { h.Statuses = splitList(v) })
			return func(args []string) error { return e.through(op.ChangeHost, asciiName(args[0])) }
		},
	},
	{
		syntax{
			name: "seed", arguments: "application|domain|contact|host NAME...", least: 2, most: many,
			summary: "Add objects directly, such as a rival's application",
		},
		defineSeed,
	},
	{
		syntax{name: "delete", arguments: "domain|contact|host NAME", least: 2, most: 2, summary: "Delete an object behind the registrar's back"},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error {
				switch sandbox.Object(args[0]) {
				case sandbox.DomainObject:
					return op.DeleteDomain(asciiName(args[1]))
				case sandbox.ContactObject:
					return op.DeleteContact(args[1])
				case sandbox.HostObject:
					return op.DeleteHost(asciiName(args[1]))
				}
				return fmt.Errorf("cannot delete a %q: use domain, contact or host, or withdraw for an application", args[0])
			}
		},
	},
	{
		syntax{
			name: "start-redemption", arguments: "DOMAIN", least: 1, most: 1,
			summary: "Delete a domain into its redemption period",
			details: "It stays there until `restore`, or until `delete domain` purges it.",
		},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error { return op.StartRedemption(asciiName(args[0])) }
		},
	},
	{
		syntax{name: "restore", arguments: "DOMAIN", least: 1, most: 1, summary: "Bring a domain back from redemption"},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error { return op.Restore(asciiName(args[0])) }
		},
	},
	{
		syntax{name: "pending", arguments: "approve|reject", least: 1, most: 1, summary: "Decide the updates that --updates-pending holds"},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error {
				if args[0] != "approve" && args[0] != "reject" {
					return usageError{errors.New("give approve or reject")}
				}
				if op.DecideUpdates(args[0] == "approve") == 0 {
					return errors.New("no update is pending")
				}
				return nil
			}
		},
	},
	{
		syntax{name: "transfer", arguments: "DOMAIN ACCOUNT", least: 2, most: 2, summary: "Give a domain to another registrar"},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error { return op.Transfer(asciiName(args[0]), args[1]) }
		},
	},
	{
		syntax{name: "message", arguments: "ACCOUNT TEXT", least: 2, most: 2, summary: "Queue a poll message"},
		func(_ *flag.FlagSet, op *operator) action {
			return func(args []string) error { return op.QueueMessage(args[0], args[1]) }
		},
	},
}

// edits collects the changes that flags ask of an object.
type edits[T any] struct {
	flags   *flag.FlagSet
	changes []func(*T)
}

func (e *edits[T]) flag(name, usage string, set func(*T, string)) {
	e.flags.Func(name, usage, func(value string) error {
		e.changes = append(e.changes, func(object *T) { set(object, value) })
		return nil
	})
}

func (e *edits[T]) apply(object *T) {
	for _, change := range e.changes {
		change(object)
	}
}

func (e *edits[T]) through(change func(string, func(*T)) error, key string) error {
	if len(e.changes) == 0 {
		return fmt.Errorf("say what to change: see `epp-sandbox %s --help`", e.flags.Name())
	}
	return change(key, e.apply)
}

func domainEdits(flags *flag.FlagSet) *edits[sandbox.Domain] {
	e := &edits[sandbox.Domain]{flags: flags}
	e.flag("registrant", "the registrant's contact `ID`", func(d *sandbox.Domain, v string) { d.Registrant = v })
	e.flag("nameservers", "the `list` of name servers", func(d *sandbox.Domain, v string) { d.Nameservers = asciiNames(splitList(v)) })
	e.flag("statuses", "the `list` of client and server statuses", func(d *sandbox.Domain, v string) { d.Statuses = splitList(v) })
	for _, role := range []string{"admin", "billing", "tech"} {
		e.flag(role, "the `list` of "+role+" contacts", func(d *sandbox.Domain, v string) { d.Contacts[role] = splitList(v) })
	}
	flags.Func("expires", "the expiry: "+timeHelp, func(text string) error {
		expiry, err := parseTime(text)
		e.changes = append(e.changes, func(d *sandbox.Domain) { d.ExpiresAt = expiry })
		return err
	})
	flags.Func("ds", "the `list` of DS records, each KEYTAG:ALGORITHM:DIGESTTYPE:DIGEST", func(text string) error {
		var records []sandbox.DS
		for _, item := range splitList(strings.Replace(strings.ToUpper(text), "NONE", off, 1)) {
			var ds sandbox.DS
			if _, err := fmt.Sscanf(item, "%d:%d:%d:%s", &ds.KeyTag, &ds.Algorithm, &ds.DigestType, &ds.Digest); err != nil {
				return errors.New("use KEYTAG:ALGORITHM:DIGESTTYPE:DIGEST")
			}
			records = append(records, ds)
		}
		e.changes = append(e.changes, func(d *sandbox.Domain) { d.DS = records })
		return nil
	})
	return e
}

func defineChange(flags *flag.FlagSet, op *operator) action {
	e, account := domainEdits(flags), accountFilter(flags)
	return func(args []string) error {
		if d, registered := op.Domain(asciiName(args[0])); registered {
			return e.through(op.ChangeDomain, d.Name)
		}
		a, err := op.findApplication(args[0], *account)
		if err != nil {
			return err
		}
		return e.through(op.ChangeApplication, a.ID)
	}
}

func defineSeed(flags *flag.FlagSet, op *operator) action {
	e := domainEdits(flags)
	account := flags.String("account", "", "the sponsoring `registrar` (default the first)")
	var phase sandbox.PhaseID
	phaseFlag(flags, &phase, "phase", "the `phase` (default landrush for an application, open for a domain)")
	seed := func(kind, name string) error {
		d := sandbox.Domain{Name: asciiName(name), Account: *account, Phase: phase, Contacts: map[string][]string{}}
		e.apply(&d)
		switch kind {
		case "application":
			id, err := op.SeedApplication(d)
			fmt.Fprintln(op.out, id)
			return err
		case "domain":
			return op.SeedDomain(d)
		case "contact":
			return op.SeedContact(sandbox.Contact{ID: name, Account: d.Account, Statuses: d.Statuses})
		case "host":
			return op.SeedHost(sandbox.Host{Name: d.Name, Account: d.Account, Statuses: d.Statuses})
		}
		return fmt.Errorf("cannot seed a %q: use application, domain, contact or host", kind)
	}
	return func(args []string) error {
		for _, name := range args[1:] {
			if err := seed(args[0], name); err != nil {
				return err
			}
		}
		return nil
	}
}
