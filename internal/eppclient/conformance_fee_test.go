package eppclient_test

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
)

func feeVersion(t *testing.T, name string) fee.Extension {
	version, found := fee.Choose(eppclient.Greeting{Extensions: ietfURIs(name)}, "USD")
	if !found {
		t.Fatalf("no version %s", name)
	}
	return version
}

// dollarQuote takes pairs of amount and description.
func dollarQuote(class string, years int, parts ...string) fee.Quote {
	quote := fee.Quote{Currency: "USD", Class: class, Years: years}
	for ; len(parts) > 0; parts = parts[2:] {
		quote.Fees = append(quote.Fees, fee.Fee{Amount: decimal.RequireFromString(parts[0]), Description: parts[1]})
	}
	return quote
}

var nomulusFeeNames = []string{"example1.tld", "example2.tld", "example3.tld"}

func feeCommands(t *testing.T) []publishedCommand {
	standard := feeVersion(t, "epp:fee-1.0")
	check := func(version string, names ...string) eppclient.Command {
		return speaking(t, "rfc8334").availabilityCheck("foo", nomulusFeeNames...).
			With(feeVersion(t, version).Check(fee.Query{Command: fee.Create, Names: names, Years: 1, Currency: "USD"})...)
	}
	names := []string{"example.com", "example.net", "example.xyz"}
	return []publishedCommand{
		sends("rfc/rfc8748-check", eppclient.CheckDomains(names).With(standard.Check(fee.Query{Command: fee.Create, Names: names, Years: 2, Currency: "USD"})...)).
			but("we ask only the price of a create", "check/command[2]", "check/command[3]", "check/command[4]"),
		sends("rfc/rfc8748-create",
			publishedCreate("example.com", 2, exampleNetServers...).Command().With(standard.Agree(fee.Create, dollarQuote("", 2, "5.00", "")))),
		sends("rfc/rfc5731-domain-renew", eppclient.DomainRenew("example.com", publishedTime("2000-04-03"), 5)),
		sends("rfc/rfc8748-renew",
			eppclient.DomainRenew("example.com", publishedTime("2019-04-03"), 5).With(standard.Agree(fee.Renew, dollarQuote("", 5, "5.00", "")))),
		sends("nomulus/create-fee-1.0", createWithoutContacts("example.tld").Command().With(standard.Agree(fee.Create, dollarQuote("", 2, "24.00", "")))),
		sends("nomulus/check-fee-1.0", check("epp:fee-1.0", nomulusFeeNames...)),
		sends("nomulus/check-fee-0.12", check("fee-0.12", nomulusFeeNames...)).but("we ask for no class", "class"),
		sends("nomulus/check-fee-0.11", check("fee-0.11", nomulusFeeNames...)).but("we ask for no class", "class"),
		sends("nomulus/check-fee-0.6", check("fee-0.6", nomulusFeeNames[1:]...)).but("we ask one period for all names", "domain[2]/period/text()"),
	}
}

// quotesOf compares all but what another test covers: the tier, the phase and how a charge is echoed.
func quotesOf(extension fee.Extension, query fee.Query, want map[string]fee.Quote) replyCheck {
	read := func(r *eppclient.Response) (map[string]fee.Quote, error) { return extension.Quotes(r, query) }
	return yields(read, want, cmpopts.IgnoreUnexported(fee.Fee{}), cmpopts.IgnoreFields(fee.Quote{}, "Tier", "Phase"))
}

func charges(extension fee.Extension, command fee.Command, want string) replyCheck {
	return yields(func(r *eppclient.Response) (string, error) {
		money, found := extension.Charged(command, r)
		if !found {
			return "", errors.New("no charge was found")
		}
		return money.String(), nil
	}, want)
}

func feeReplies(t *testing.T) []publishedReply {
	quotes := func(version string, want map[string]fee.Quote) replyCheck {
		return quotesOf(feeVersion(t, version), fee.Query{Command: fee.Create}, want)
	}
	forAll := func(name, version string, quote fee.Quote) publishedReply {
		return reads("nomulus/check-"+name, 1000,
			showsAvailability(map[string]string{"example1.tld": "In use", "example2.tld": "", "example3.tld": ""}),
			quotes(version, map[string]fee.Quote{"example1.tld": quote, "example2.tld": quote, "example3.tld": quote}))
	}
	charged := func(version, want string) replyCheck { return charges(feeVersion(t, version), fee.Create, want) }
	const standard = "epp:fee-1.0"

	return append(withOnlyACode(1000, "rfc/rfc8748-", "delete", "update"),
		reads("rfc/rfc8748-renew", 1000, charges(feeVersion(t, standard), fee.Renew, "5.00 USD")),
		reads("rfc/rfc8748-transfer", 1001),
		reads("rfc/rfc8748-transfer-query", 1001),
		reads("rfc/rfc8748-create", 1000, charged(standard, "5.00 USD")),
		reads("nomulus/create-fee-1.0", 1000, charged(standard, "26.00 USD")),
		reads("ari/fee-0.6-application-create", 1000, charged("fee-0.6", "55.00 USD")),
		reads("rfc/rfc8748-check", 1000, quotes(standard, map[string]fee.Quote{
			"example.com": dollarQuote("Premium", 2, "10.00", "Registration Fee"),
			"example.net": dollarQuote("standard", 2, "5.00", "Registration Fee"),
			"example.xyz": {Years: 2, Reason: "Only 1 year registration periods are valid."},
		})),
		reads("ari/fee-0.6-check", 1000, quotes("fee-0.6", map[string]fee.Quote{
			"jtkutest.com.au": dollarQuote("premium-tier1", 1, "5.00", "Application Fee", "5.00", "Registration Fee"),
		})),
		reads("nomulus/check-fee-0.6", 1000, quotes("fee-0.6", map[string]fee.Quote{
			"example2.tld": dollarQuote("", 1, "13.00", "create"),
			"example3.tld": dollarQuote("", 2, "24.00", "create"),
		})),
		forAll("fee-0.11", "fee-0.11", dollarQuote("", 1, "13.00", "create")),
		forAll("fee-0.12", "fee-0.12", dollarQuote("", 1, "13.00", "create")),
		forAll("fee-1.0", standard, dollarQuote("standard", 1, "13.00", "create")),
		forAll("fee-1.0-early-access", standard,
			dollarQuote("standard", 1, "13.00", "create", "100.00", "Early Access Period, fee expires: 2010-01-02T10:00:00.001Z")),
		reads("nomulus/check-fee-1.0-premium", 1000, quotes(standard, map[string]fee.Quote{"rich.example": dollarQuote("premium", 1, "100.00", "create")})),
		reads("nomulus/check-fee-1.0-reserved-sunrise", 1000, quotes(standard, map[string]fee.Quote{
			"reserved.tld":         {Class: "reserved", Years: 1, Reason: "the registry gave no price"},
			"allowedinsunrise.tld": dollarQuote("standard", 1, "11.05", "create"),
			"collision.tld":        dollarQuote("standard-collision", 1, "11.05", "create"),
			"premiumcollision.tld": dollarQuote("premium-collision", 1, "59.50", "create"),
		})),
	)
}
