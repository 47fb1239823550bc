package fee

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

var currencyCode = regexp.MustCompile(`^[A-Za-z]{3}$`)

// readPrice reads the fees and credits in parent. A credit in a version that has none
// could not be acknowledged, and passing over it errs on the dear side.
func (v version) readPrice(parent xmltree.Element, currency string, into *Quote) (err error) {
	if !currencyCode.MatchString(currency) {
		return fmt.Errorf("the currency %.20q is no three-letter code", currency)
	}
	into.Currency = strings.ToUpper(currency)
	if into.Fees, err = readFees(parent, "fee", 1); err == nil && v.credits {
		into.Credits, err = readFees(parent, "credit", -1)
	}
	return err
}

// readFees takes amounts that are zero or have the given sign (RFC 8748 section 3.4).
func readFees(parent xmltree.Element, tag string, sign int) ([]Fee, error) {
	var fees []Fee
	for _, element := range parent.Children(tag) {
		amount, ok := parseDecimal(schemaDecimal, element.Text())
		if !ok || amount.Sign() == -sign {
			return nil, fmt.Errorf("%.50q is no amount for a %s", element.Text(), tag)
		}
		fees = append(fees, Fee{Amount: amount, Description: element.Attr("description")})
	}
	return fees, nil
}

func addFees(parent xmltree.Element, tag string, fees []Fee) {
	for _, fee := range fees {
		parent.AddText(tag, asQuoted(fee.Amount)).SetAttr("description", fee.Description)
	}
}

// asQuoted keeps an amount's number of decimals: registries refuse more than the currency has.
func asQuoted(amount decimal.Decimal) string { return amount.StringFixed(max(0, -amount.Exponent())) }
