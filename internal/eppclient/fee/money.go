package fee

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"
)

// Money is an exact amount in a currency of ISO 4217.
type Money struct {
	Amount   decimal.Decimal `json:"amount"`
	Currency string          `json:"currency"`
}

// String is the money as messages show it, such as "350.00 USD".
func (m Money) String() string { return m.AmountText() + " " + m.Currency }

// AmountText has two decimals, and more where the amount needs them.
func (m Money) AmountText() string {
	const usualPlaces = 2
	if m.Amount.Equal(m.Amount.Truncate(usualPlaces)) {
		return m.Amount.StringFixed(usualPlaces)
	}
	return m.Amount.String()
}

// No amount has an exponent or more characters than this, so arithmetic on one stays small.
const maxAmountLength = 40

var (
	plainDecimal  = regexp.MustCompile(`^[0-9]+(\.[0-9]+)?$`)
	schemaDecimal = regexp.MustCompile(`^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)$`)
)

// ParseAmount reads an amount that a user typed: digits, with at most one point among them.
func ParseAmount(text string) (decimal.Decimal, error) {
	amount, ok := parseDecimal(plainDecimal, text)
	if !ok {
		return amount, fmt.Errorf("%.50q is not an amount; write up to %d digits with no sign, currency or thousands separator, as in 1350.00", text, maxAmountLength-1)
	}
	return amount, nil
}

func parseDecimal(form *regexp.Regexp, text string) (decimal.Decimal, bool) {
	if len(text) > maxAmountLength || !form.MatchString(text) {
		return decimal.Decimal{}, false
	}
	amount, err := decimal.NewFromString(text)
	return amount, err == nil
}

// Totals are sums by currency.
type Totals map[string]decimal.Decimal

// Add counts an amount in.
func (t Totals) Add(money Money) { t[money.Currency] = t[money.Currency].Add(money.Amount) }

// In returns the sum in one currency.
func (t Totals) In(currency string) Money { return Money{Amount: t[currency], Currency: currency} }

// String is the sums as messages show them, such as "20.00 EUR and 350.00 USD".
func (t Totals) String() string {
	var sums []string
	for _, currency := range slices.Sorted(maps.Keys(t)) {
		sums = append(sums, t.In(currency).String())
	}
	return strings.Join(sums, " and ")
}

// ReadMoney is the inverse of AmountText. It reports false for an empty or damaged amount.
func ReadMoney(amount, currency string) (Money, bool) {
	parsed, ok := parseDecimal(schemaDecimal, amount)
	return Money{Amount: parsed, Currency: currency}, ok
}

// Sum adds up the charges that are in the currency of the last. It reports false if there are none.
func Sum(charges []Money) (Money, bool) {
	if len(charges) == 0 {
		return Money{}, false
	}
	totals := Totals{}
	for _, charged := range charges {
		totals.Add(charged)
	}
	return totals.In(charges[len(charges)-1].Currency), true
}
