package fee

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Check follows RFC 8748 section 5.1.1.
func (v version) Check(query Query) []xmltree.Element {
	check := v.namespace().New("check")
	switch v.shape {
	case perName:
		for _, name := range query.Names {
			entry := check.Add(v.entryTag)
			entry.AddText(v.nameTag, name)
			entry.AddOptional("currency", query.Currency)
			query.addCommand(entry).SetText(string(query.Command))
			query.addPeriod(entry)
		}
	case oneCommand:
		query.addCommand(check).SetText(string(query.Command))
		check.AddOptional("currency", query.Currency)
		query.addPeriod(check)
	case perCommand:
		check.AddOptional("currency", query.Currency)
		query.addPeriod(query.addCommand(check).SetAttr("name", string(query.Command)))
	}
	return []xmltree.Element{check}
}

func (q Query) addCommand(parent xmltree.Element) xmltree.Element {
	return parent.Add("command").SetAttr("phase", q.Phase.Value).SetAttr("subphase", q.Phase.Name)
}

func (q Query) addPeriod(parent xmltree.Element) {
	if q.Years > 0 {
		parent.AddText("period", strconv.Itoa(q.Years)).SetAttr("unit", "y")
	}
}

func (v version) Quotes(response *eppclient.Response, query Query) (map[string]Quote, error) {
	data := response.Find(v.namespace(), "chkData")
	currency := data.Child("currency").Text()
	answers := map[string][]Quote{}
	for _, entry := range data.Children("cd") {
		name := eppclient.CanonicalName(entry.Child(v.nameTag).Text())
		if name == "" {
			return nil, response.Unreadable(errors.New("one of its prices names no domain"))
		}
		for _, answer := range v.answersFor(query.Command, entry) {
			quote, err := v.readQuote(entry, answer, currency)
			if err != nil {
				return nil, response.Unreadable(fmt.Errorf("in the price of %s, %w", name, err))
			}
			answers[name] = append(answers[name], quote)
		}
	}
	quotes := map[string]Quote{}
	for name, all := range answers {
		quotes[name] = chooseQuote(all, query.Phase)
	}
	return quotes, nil
}

// chooseQuote takes the highest price in the phase that was asked about, or else in any (RFC 8748 section 3.8).
func chooseQuote(all []Quote, asked launch.Phase) Quote {
	priced := slices.DeleteFunc(slices.Clone(all), func(quote Quote) bool { return !quote.Priced() })
	if len(priced) == 0 {
		return all[0]
	}
	inPhase := slices.DeleteFunc(slices.Clone(priced), func(quote Quote) bool { return quote.Phase != asked && quote.Phase != launch.Phase{} })
	if len(inPhase) > 0 && asked != (launch.Phase{}) {
		priced = inPhase
	}
	chosen := slices.MaxFunc(priced, func(a, b Quote) int { return a.Total().Cmp(b.Total()) })

	// Some registries sell a premium name only in a sub-phase for its tier.
	isBarredFromOpen := slices.ContainsFunc(all, func(quote Quote) bool { return quote.Phase == launch.Phase{Value: "open"} && !quote.Priced() })
	if isBarredFromOpen && chosen.Phase.Name != "" && chosen.Tier == TierUnstated {
		chosen.Tier = TierPremium
	}
	return chosen
}

// answersFor returns the elements of a <cd> that hold the fees of the command.
// An entry with no command at all gives one absent element (RFC 8748 section 3.9).
func (v version) answersFor(command Command, entry xmltree.Element) []xmltree.Element {
	commands := entry.Children("command")
	if len(commands) == 0 && v.shape == perCommand {
		return []xmltree.Element{{}}
	}
	isAsked := func(name string) bool { return name == "" || strings.EqualFold(name, string(command)) }
	if v.shape != perCommand {
		if isAsked(entry.Child("command").Text()) {
			return []xmltree.Element{entry}
		}
		return nil
	}
	return slices.DeleteFunc(commands, func(answer xmltree.Element) bool { return !isAsked(answer.Attr("name")) })
}

// readQuote looks in both the entry and its answer for what moved between them from one version to the next.
func (v version) readQuote(entry, answer xmltree.Element, currency string) (Quote, error) {
	either := func(tag string) string { return cmp.Or(answer.Child(tag).Text(), entry.Child(tag).Text()) }
	command := answer
	if v.shape != perCommand {
		command = entry.Child("command")
	}
	quote := Quote{
		Class: either("class"), Tier: readTier(entry.Child(v.nameTag), answer), Years: readYears(answer.Child("period")),
		Phase: launch.Phase{Value: command.Attr("phase"), Name: command.Attr("subphase")},
	}
	available, err := isAvailable(entry, answer)
	if err != nil {
		return Quote{}, err
	}
	reason := either("reason")
	// No fee means a free create, but registries also answer so for a reserved name, which has its own class.
	free := v.shape != perName && answer.Exists() && reason == "" && !quote.Premium()
	if !available || !answer.Child("fee").Exists() && !free {
		quote.Reason = cmp.Or(reason, "the registry gave no price")
		return quote, nil
	}
	if err := v.readPrice(answer, cmp.Or(either("currency"), currency), &quote); err != nil {
		return Quote{}, err
	}
	if len(quote.Fees) == 0 {
		quote.Fees = []Fee{{}}
	}
	return quote, nil
}

// readTier goes by "standard" (RFC 8748 section 5.1.1), or by the "premium" that some registries add to the name.
func readTier(name, answer xmltree.Element) Tier {
	isStandard, standardErr := answer.Bool("standard")
	isPremium, premiumErr := name.Bool("premium")
	switch {
	case standardErr == nil && !isStandard, isPremium:
		return TierPremium
	case isStandard, premiumErr == nil:
		return TierStandard
	}
	return TierUnstated
}

func isAvailable(elements ...xmltree.Element) (bool, error) {
	for _, element := range elements {
		if element.Attr("avail") == "" {
			continue
		}
		if available, err := element.Bool("avail"); !available {
			return false, err
		}
	}
	return true, nil
}

// OddPeriod is the Years of a quote whose period is no whole number of years, or cannot be read.
const OddPeriod = -1

func readYears(period xmltree.Element) int {
	const monthsInYear = 12
	count, err := strconv.ParseUint(period.Text(), 10, 16)
	switch unit := period.Attr("unit"); {
	case !period.Exists():
		return 0
	case err == nil && unit == "y":
		return int(count)
	case err == nil && unit == "m" && count%monthsInYear == 0:
		return int(count / monthsInYear)
	}
	return OddPeriod
}
