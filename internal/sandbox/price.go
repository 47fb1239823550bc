package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/shopspring/decimal"
)

const registrationFee = "Registration Fee"

var (
	amountPattern   = regexp.MustCompile(`^\+?([0-9]{1,20}(\.[0-9]{0,20})?|\.[0-9]{1,20})$`)
	currencyPattern = regexp.MustCompile(`^[A-Z]{3}$`)
)

// Price is what a name costs.
type Price struct {
	Premium  bool   // a create must acknowledge the price
	Currency string // default: that of the standard price
	Fees     []Fee
}

// Fee is one component of a price.
type Fee struct {
	Description string
	Amount      string // such as "350.00"
	Renewal     string // a year's renewal; default: Amount
	Once        bool   // charged once, like an application fee, not for each year
}

// Premium returns a premium price of amount a year.
func Premium(amount string) Price {
	return Price{Premium: true, Fees: []Fee{{Description: registrationFee, Amount: amount}}}
}

// SetPrice sets a name's price, or with an empty name the standard price.
func (r *Registry) SetPrice(name string, price Price) error {
	if name != "" {
		if err := r.checkDomainName(name); err != nil {
			return err
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.openWhatIsDue(r.config.Now())
	price, err := r.completePrice(price)
	switch {
	case err != nil:
	case name == "":
		r.setStandardPrice("", price)
	default:
		r.prices[name] = price
	}
	return err
}

func (r *Registry) completePrice(price Price) (Price, error) {
	if len(price.Fees) == 0 {
		return price, errors.New("a price needs at least one fee")
	}
	for _, fee := range price.Fees {
		for _, amount := range []string{fee.Amount, cmp.Or(fee.Renewal, fee.Amount)} {
			if !amountPattern.MatchString(amount) {
				return price, fmt.Errorf("%q is not an amount such as 350.00", amount)
			}
		}
	}
	price.Currency, price.Fees = cmp.Or(price.Currency, r.prices[""].Currency), slices.Clone(price.Fees)
	if !currencyPattern.MatchString(price.Currency) {
		return price, fmt.Errorf("%q is not a currency such as USD", price.Currency)
	}
	return price, nil
}

// setStandardPrice takes an empty TLD for all.
func (r *Registry) setStandardPrice(tld string, price Price) {
	if tld != "" {
		r.prices["."+tld] = price
		return
	}
	r.prices[""] = price
	for _, tld := range r.config.TLDs() {
		delete(r.prices, "."+tld)
	}
}

func (r *Registry) priceOf(name string) Price {
	for _, key := range []string{name, "." + tldOf(name)} {
		if price, ok := r.prices[key]; ok {
			return price
		}
	}
	return r.prices[""]
}

// quote is a price worked out for a period.
type quote struct {
	premium  bool
	currency string
	items    []quoteItem
}

type quoteItem struct {
	description string
	amount      decimal.Decimal
}

func (p Price) quote(years int, verb Verb) quote {
	q := quote{premium: p.Premium, currency: p.Currency}
	for _, fee := range p.Fees {
		amount := fee.amountFor(verb)
		switch {
		case !fee.Once:
			amount = amount.Mul(decimal.NewFromInt(int64(years)))
		case verb != Create:
			amount = decimal.Zero
		}
		q.items = append(q.items, quoteItem{fee.Description, amount})
	}
	return q
}

func (f Fee) amountFor(verb Verb) decimal.Decimal {
	text := f.Amount
	if verb == Renew {
		text = cmp.Or(f.Renewal, f.Amount)
	}
	amount, _ := decimal.NewFromString(text) // SetPrice checked it
	return amount
}

func (q quote) total() decimal.Decimal {
	total := decimal.Zero
	for _, item := range q.items {
		total = total.Add(item.amount)
	}
	return total
}

func (q quote) class() string {
	if q.premium {
		return "premium"
	}
	return "standard"
}

func formatAmount(amount decimal.Decimal) string {
	return amount.StringFixed(max(2, -amount.Exponent()))
}
