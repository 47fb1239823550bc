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

const createCommand = "create"

// Query asks what it costs to create names.
type Query struct {
	Names []string
	// Years of zero leaves the period to the registry.
	Years int
	// Currency of "" leaves it to the registry.
	Currency string
	// Phase is left out if it is zero. Some registries refuse any.
	Phase launch.Phase
}

// Check extends eppclient.CheckDomains for the same names (RFC 8748 section 5.1.1).
func (v Version) Check(query Query) xmltree.Element {
	check := v.namespace().New("check")
	switch v.shape {
	case perName:
		for _, name := range query.Names {
			entry := check.Add(v.entryTag)
			entry.AddText(v.nameTag, name)
			entry.AddOptional("currency", query.Currency)
			query.addCommand(entry).SetText(createCommand)
			query.addPeriod(entry)
		}
	case oneCommand:
		query.addCommand(check).SetText(createCommand)
		check.AddOptional("currency", query.Currency)
		query.addPeriod(check)
	case perCommand:
		check.AddOptional("currency", query.Currency)
		query.addPeriod(query.addCommand(check).SetAttr("name", createCommand))
	}
	return check
}

func (q Query) addCommand(parent xmltree.Element) xmltree.Element {
	return parent.Add("command").SetAttr("phase", q.Phase.Value).SetAttr("subphase", q.Phase.Name)
}

func (q Query) addPeriod(parent xmltree.Element) {
	if q.Years > 0 {
		parent.AddText("period", strconv.Itoa(q.Years)).SetAttr("unit", "y")
	}
}

// Quotes reads the reply to Check, by eppclient.CanonicalName. A name that the
// registry passed over has no entry. Of several prices for one name, the highest counts.
func (v Version) Quotes(response *eppclient.Response) (map[string]Quote, error) {
	data := response.Find(v.namespace(), "chkData")
	currency := data.Child("currency").Text()
	quotes := map[string]Quote{}
	for _, entry := range data.Children("cd") {
		name := eppclient.CanonicalName(entry.Child(v.nameTag).Text())
		if name == "" {
			return nil, response.Unreadable(errors.New("one of its prices names no domain"))
		}
		for _, answer := range v.answersForCreate(entry) {
			quote, err := v.readQuote(entry, answer, currency)
			if err != nil {
				return nil, response.Unreadable(fmt.Errorf("in the price of %s, %w", name, err))
			}
			if known := quotes[name]; !known.Priced() || quote.Priced() && quote.Total().GreaterThan(known.Total()) {
				quotes[name] = quote
			}
		}
	}
	return quotes, nil
}

// answersForCreate returns the elements of a <cd> that hold the fees of a create.
// An entry with no command at all gives one absent element (RFC 8748 section 3.9).
func (v Version) answersForCreate(entry xmltree.Element) []xmltree.Element {
	commands := entry.Children("command")
	if len(commands) == 0 && v.shape == perCommand {
		return []xmltree.Element{{}}
	}
	isCreate := func(name string) bool { return name == "" || strings.EqualFold(name, createCommand) }
	if v.shape != perCommand {
		if isCreate(entry.Child("command").Text()) {
			return []xmltree.Element{entry}
		}
		return nil
	}
	return slices.DeleteFunc(commands, func(command xmltree.Element) bool { return !isCreate(command.Attr("name")) })
}

// readQuote looks in both the entry and its answer for what moved between them from one version to the next.
func (v Version) readQuote(entry, answer xmltree.Element, currency string) (Quote, error) {
	either := func(tag string) string { return cmp.Or(answer.Child(tag).Text(), entry.Child(tag).Text()) }
	quote := Quote{Class: either("class"), Years: readYears(answer.Child("period"))}
	if standard, err := answer.Bool("standard"); err == nil {
		quote.Nonstandard = !standard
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
