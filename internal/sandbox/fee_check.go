package sandbox

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// maxFeeCommands bounds a reply, which has an entry for each name and command.
const maxFeeCommands = 10

// feeQuery asks the price of one command on one name.
type feeQuery struct {
	name, command, currency string
	phase                   PhaseID
	years                   int
	quote                   quote
	class                   string // empty if the reply is to give none
}

// feeCheck answers a check's fee extension, if it has one.
func (r *Registry) feeCheck(c *command) (*wire.Element, error) {
	version, node := feeExtension(c)
	if !node.Exists() {
		return r.chargeCheck(c), nil
	}
	byName, err := readFeeCheck(version, node, c.Names)
	if err != nil {
		return nil, err
	}
	for _, queries := range byName {
		for i := range queries {
			if err := r.quoteFor(&queries[i]); err != nil {
				return nil, err
			}
		}
	}
	ns := version.namespace()
	data := ns.El("chkData")
	currency := byName[0][0].quote.currency
	if version.listsCommands() {
		data.Add(ns.Text("currency", currency))
	}
	for _, queries := range inReplyOrder(r, c, byName) {
		if version.listsCommands() {
			data.Add(feeCommandList(version, queries, currency))
		} else {
			data.Add(feeSingleCommand(version, queries[0]))
		}
	}
	return data, nil
}

// listsCommands tells the versions with one currency and several commands for each name.
func (v FeeVersion) listsCommands() bool {
	return v == Fee012 || v == Fee021 || v == Fee023 || v == Fee10
}

// readFeeCheck returns the queries of each <fee:cd> that the reply will have.
func readFeeCheck(version FeeVersion, node wire.Node, names []string) ([][]feeQuery, error) {
	var byName [][]feeQuery
	if version.listsCommands() || version == Fee011 {
		commands := node.All("command")
		if len(commands) == 0 || len(commands) > maxFeeCommands {
			return nil, wire.Refuse(wire.PolicyError, "A fee check holds 1 to %d commands", maxFeeCommands)
		}
		for _, name := range names {
			queries := make([]feeQuery, len(commands))
			for i, command := range commands {
				var err error
				if queries[i], err = readFeeQuery(name, node, command); err != nil {
					return nil, err
				}
			}
			byName = append(byName, queries)
		}
		return byName, nil
	}
	for _, item := range node.Children() {
		name := strings.ToLower(cmp.Or(item.Child("name").Text(), item.Child("objID").Text()))
		query, err := readFeeQuery(name, item, item.Child("command"))
		if err != nil {
			return nil, err
		}
		byName = append(byName, []feeQuery{query})
	}
	if len(byName) == 0 {
		return nil, wire.Refuse(wire.ParameterMissing, "The fee check names no domain")
	}
	return byName, nil
}

// readFeeQuery finds the period under the command or beside it, as versions differ.
func readFeeQuery(name string, parent, command wire.Node) (feeQuery, error) {
	query := feeQuery{
		name:     name,
		command:  cmp.Or(command.Attr("name"), command.Text()),
		currency: parent.Child("currency").Text(),
		phase:    PhaseID{command.Attr("phase"), command.Attr("subphase")},
	}
	if !hasLength(name, 1, 255) || !slices.Contains([]string{"create", "renew", "transfer", "restore", "update", "delete"}, query.command) {
		return query, wire.Refuse(wire.RangeError, "A fee check needs a name and a command that the registry knows")
	}
	if command.Child("period").Exists() {
		parent = command
	}
	var err error
	query.years, err = readYears(parent)
	return query, err
}

// quoteFor follows RFC 8748 sections 3.2 and 3.8. Prices are the same in every
// open phase, so a query that names none is not ambiguous.
func (r *Registry) quoteFor(query *feeQuery) error {
	query.quote = r.priceOf(query.name).quote(query.years, Verb(query.command))
	if query.command == string(Update) || query.command == string(Delete) {
		query.quote.items = []quoteItem{{}}
	}
	if !r.habits.QuoteWithoutClass {
		query.class = query.quote.class()
	}
	switch phase := query.phase; {
	case phase == PhaseID{}:
	case phase.Value == "":
		return wire.Refuse(wire.ParameterMissing, "A fee check's subphase needs a phase")
	case r.habits.FeePhaseRefused:
		return wire.Refuse(wire.PolicyError, "A fee check cannot name a phase")
	case r.dialect.checkPhase(phase) != nil:
		return wire.Refuse(wire.RangeError, "The registry has no phase %s", phase)
	}
	if r.habits.QuoteCurrency != "" {
		query.quote.currency = r.habits.QuoteCurrency
	} else if query.currency != "" && query.currency != query.quote.currency {
		return wire.Refuse(wire.RangeError, "%s is priced in %s", query.name, query.quote.currency)
	}
	return nil
}

func (q feeQuery) period(ns wire.Namespace) *wire.Element {
	return ns.Text("period", strconv.Itoa(q.years)).Attr("unit", "y")
}

func (q feeQuery) inPhase(command *wire.Element) *wire.Element {
	return command.Attr("phase", q.phase.Value).Attr("subphase", q.phase.Name)
}

func feeObject(version FeeVersion, name string) *wire.Element {
	switch ns := version.namespace(); version {
	case Fee05, Fee06, Fee07, Fee08:
		return ns.Text("name", name)
	case Fee011, Fee012:
		return ns.El("object", domainNS.Text("name", name))
	default:
		return ns.Text("objID", name)
	}
}

func feeSingleCommand(version FeeVersion, q feeQuery) *wire.Element {
	ns := version.namespace()
	first, second := ns.Text("currency", q.quote.currency), q.inPhase(ns.Text("command", q.command))
	if version == Fee011 {
		first, second = second, first
	}
	return ns.El("cd", feeObject(version, q.name), first, second, q.period(ns)).
		Add(q.quote.elements(ns)...).Add(ns.Optional("class", q.class))
}

func feeCommandList(version FeeVersion, queries []feeQuery, currency string) *wire.Element {
	ns, first := version.namespace(), queries[0]
	cd := ns.El("cd", feeObject(version, first.name))
	if first.quote.currency != currency {
		reason := ns.Text("reason", "Priced in "+first.quote.currency)
		if version == Fee012 {
			return cd.Add(ns.El("command", reason).Attr("name", first.command).Flag("avail", false))
		}
		if version == Fee021 {
			return cd.Flag("avail", false).Add(ns.El("command", reason).Attr("name", first.command))
		}
		return cd.Flag("avail", false).Add(reason)
	}
	class := ns.Optional("class", first.class)
	if version == Fee10 {
		cd.Add(class)
	}
	for _, q := range queries {
		command := q.inPhase(ns.El("command", q.period(ns)).Attr("name", q.command)).Add(q.quote.elements(ns)...)
		switch {
		case version != Fee10:
			command.Add(class)
		case q.class != "":
			command.Flag("standard", !q.quote.premium)
		}
		cd.Add(command)
	}
	return cd
}
