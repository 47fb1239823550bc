package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/namelist"
	"github.com/launchphase/terraform-provider-epp/internal/typedtime"
)

var (
	contactID = regexp.MustCompile(`^\S[^\x00-\x1f]{1,14}\S$`)
	years     = regexp.MustCompile(`(?i)^(\d{1,3})(?:[.,]0{1,2})? ?(?:y|yrs?|years?)?\.?$`)
)

func readContactID(text string) (string, error) {
	if !contactID.MatchString(text) {
		return "", fmt.Errorf("%.60q is no contact ID, which has 3 to 16 characters", text)
	}
	return text, nil
}

func readContactIDs(text string) ([]string, error) {
	return readEach(strings.FieldsFunc(text, isListSeparator), readContactID)
}

func readNameservers(text string) ([]string, error) {
	return readEach(strings.FieldsFunc(text, func(r rune) bool { return isListSeparator(r) || unicode.IsSpace(r) }), dnsname.ToASCII)
}

func isListSeparator(r rune) bool { return strings.ContainsRune(",;|\n", r) }

func readEach(items []string, read func(string) (string, error)) ([]string, error) {
	var values []string
	for _, item := range items {
		value, err := read(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	if len(values) == 0 {
		return nil, errors.New("it has nothing but separators")
	}
	return values, nil
}

func readYears(text string) (int, error) {
	const mostYears = 99
	if parts := years.FindStringSubmatch(text); parts != nil {
		if count, _ := strconv.Atoi(parts[1]); count >= 1 && count <= mostYears {
			return count, nil
		}
	}
	return 0, fmt.Errorf("%.60q is no whole number of years from 1 to %d", text, mostYears)
}

// readTime takes the zone from the header where the cell has none. A workbook's date never has one.
func readTime(cell namelist.Cell, zone string) (time.Time, error) {
	text := cell.Text
	if cell.IsTyped {
		text = strings.TrimSuffix(text, "Z")
	}
	if inZone, err := typedtime.Parse(text + " " + zone); err == nil && zone != "" {
		return inZone, nil
	}
	if cell.IsTyped && zoneName.MatchString(zone) {
		return time.Time{}, fmt.Errorf("the zone %s has several meanings; give UTC or an offset such as +0100 in the header", zone)
	}
	return typedtime.Parse(cell.Text)
}

var zoneName = regexp.MustCompile(`^[A-Z]{2,5}$|/`)

var (
	currencyCode    = regexp.MustCompile(`^[A-Za-z]{3}$`)
	currencySymbols = map[string]string{"€": "EUR", "£": "GBP", "US$": "USD"}
	// Many currencies share each of these signs, so one only has to fit the currency that is given elsewhere.
	sharedSymbols = map[string][]string{
		"$": {"USD", "AUD", "CAD", "NZD", "SGD", "HKD", "MXN", "TWD"},
		"¥": {"JPY", "CNY"},
	}
)

// currencyOf returns the one that all the given marks stand for. They are codes or signs, and may be empty.
func currencyOf(fallback string, marks ...string) (string, error) {
	var code, sign string
	for _, mark := range marks {
		given := cmp.Or(currencySymbols[mark], strings.ToUpper(mark))
		switch {
		case mark == "":
		case sharedSymbols[mark] != nil:
			sign = mark
		case !currencyCode.MatchString(given):
			return "", fmt.Errorf("%.60q is no currency code such as USD", mark)
		case code != "" && code != given:
			return "", fmt.Errorf("it is given both in %s and in %s", code, given)
		default:
			code = given
		}
	}
	code = cmp.Or(code, fallback)
	if sign != "" && !slices.Contains(sharedSymbols[sign], code) {
		return "", fmt.Errorf("it is given both in %s and in %s", sign, code)
	}
	return code, nil
}

var (
	markedAmount = regexp.MustCompile(`^([A-Za-z]{3}|US\$|\p{Sc})?[\s\p{Zs}]*([\d.,].*?)(?:[.,]-)?[\s\p{Zs}]*([A-Za-z]{3}|\p{Sc})?$`)
	// eitherWay is 1.250 or 1,250, which is a thousand times more in one country than in the next.
	eitherWay = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	// The groups are the whole part and the decimals.
	withDecimalPoint = regexp.MustCompile(`^(\d+|[1-9]\d{0,2}(?:[,'’\p{Zs}]\d{3})+)(?:\.(\d+))?$`)
	withDecimalComma = regexp.MustCompile(`^(\d+|[1-9]\d{0,2}(?:[.'’\p{Zs}]\d{3})+)(?:,(\d+))?$`)
	notDigit         = regexp.MustCompile(`\D`)
)

// readAmount returns the amount as money with no currency, and the code or sign that stands beside it.
func readAmount(cell namelist.Cell) (money fee.Money, mark string, err error) {
	parts := markedAmount.FindStringSubmatch(cell.Text)
	if parts == nil || parts[1] != "" && parts[3] != "" {
		return money, "", notAnAmount(cell.Text)
	}
	number, mark := parts[2], parts[1]+parts[3]
	if eitherWay.MatchString(number) && !cell.IsTyped {
		return money, "", fmt.Errorf("%q is ambiguous: it may be %s, or have three decimals; write it with no thousands separator, and with two decimals or none",
			number, notDigit.ReplaceAllString(number, ""))
	}
	digits := withDecimalPoint.FindStringSubmatch(number)
	if digits == nil {
		digits = withDecimalComma.FindStringSubmatch(number)
	}
	if digits == nil {
		return money, "", notAnAmount(cell.Text)
	}
	money.Amount, err = fee.ParseAmount(strings.TrimSuffix(notDigit.ReplaceAllString(digits[1], "")+"."+digits[2], "."))
	return money, mark, err
}

func notAnAmount(text string) error {
	return fmt.Errorf("%.60q is no amount such as 1350.00 or 1350,00", text)
}
