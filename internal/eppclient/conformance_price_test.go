package eppclient_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/reference"
)

const (
	chargeFrames = "backends/charge-1.0/"
	fee021Frames = "backends/fee-0.21/"
	renewFrames  = "backends/nomulus-renew/"
)

func chargeExtension() fee.Extension {
	extension, _ := fee.Choose(eppclient.Greeting{Extensions: []string{"http://www.unitedtld.com/epp/charge-1.0"}}, "USD")
	return extension
}

// agreesTo reads a published price list, with some replacements, and agrees to it.
func agreesTo(t *testing.T, frame string, command fee.Command, replacements ...string) xmltree.Element {
	document := strings.NewReplacer(replacements...).Replace(string(reference.Read(t, fileOf(chargeFrames+frame, "response"))))
	response, err := eppclient.ParseResponse([]byte(document))
	if err != nil {
		t.Fatal(err)
	}
	quotes, err := chargeExtension().Quotes(response, fee.Query{Command: command, Years: 2})
	if err != nil || len(quotes) != 1 {
		t.Fatal(quotes, err)
	}
	return chargeExtension().Agree(command, slices.Collect(maps.Values(quotes))[0])
}

func priceCommands(t *testing.T) []publishedCommand {
	renew := func(name string, years int) eppclient.Command {
		return eppclient.DomainRenew(name, publishedTime("2000-04-03"), years)
	}
	create := func(name string, years int, registrant, admin, tech, authInfo string) eppclient.Command {
		contacts := []eppclient.DomainContact{{Role: "admin", ID: admin}, {Role: "tech", ID: tech}}
		links := eppclient.DomainLinks{Contacts: contacts}
		return eppclient.DomainCreate{Name: name, Years: years, Registrant: registrant, DomainLinks: links, AuthInfo: authInfo}.Command()
	}
	fee021, names := feeVersion(t, "fee-0.21"), []string{"example.com", "example.net", "example.xyz"}
	earlyAccessAlone := []string{`name="BBB+">premium<`, ">earlyAccess<", ">price<", ">fee<", `"create">100.00`, `"create">2222`}
	commands := []publishedCommand{
		sends(chargeFrames+"create", create("testingprem.tld", 1, "abc123", "abc123", "abc123", "2fooBAR").With(agreesTo(t, "check", fee.Create, "15.00", "25.00"))),
		sends(chargeFrames+"create-early-access-claims",
			create("name.tld", 0, "registrantID", "adminID", "techID", "password_1").With(agreesTo(t, "check-premium", fee.Create, earlyAccessAlone...))).
			but("other frames cover the claims notice", "extension/create"),
		sends(chargeFrames+"renew", eppclient.DomainRenew("abc.tld", publishedTime("2023-01-01"), 1).With(agreesTo(t, "check", fee.Renew, "TestBBB+", "BBB+"))),

		sends(fee021Frames+"draft05-check", eppclient.CheckDomains(names).With(fee021.Check(fee.Query{Command: fee.Create, Names: names, Years: 2, Currency: "USD"})...)).
			but("we ask one price at a time", "check/command[2]", "check/command[3]", "check/command[4]"),
		sends(fee021Frames+"draft05-create", publishedCreate("example.com", 2, exampleNetServers...).Command().With(fee021.Agree(fee.Create, dollarQuote("", 2, "5.00", "")))),
		sends(fee021Frames+"draft05-renew", renew("example.com", 5).With(fee021.Agree(fee.Renew, dollarQuote("", 5, "5.00", "")))),

		sends(renewFrames+"check-fee-1.0-renew", eppclient.CheckDomains([]string{"rich.example"}).With(feeVersion(t, "epp:fee-1.0").Check(fee.Query{Command: fee.Renew})...)),
		sends(renewFrames+"renew", renew("example.tld", 5)),
		sends(renewFrames+"renew-premium", renew("rich.example", 5)),
		sends(renewFrames+"renew-11-years", renew("example.tld", 11)),
	}
	for frame, version := range renewVersions {
		agreement := feeVersion(t, version).Agree(fee.Renew, dollarQuote("", 5, "55.00", ""))
		commands = append(commands, sends(renewFrames+frame, renew("example.tld", 5).With(agreement)))
	}
	return commands
}

var renewVersions = map[string]string{
	"renew-fee-0.6": "fee-0.6", "renew-fee-0.11": "fee-0.11", "renew-fee-0.12": "fee-0.12", "renew-fee-1.0": "epp:fee-1.0",
}

// costs checks each name's total, and whether it needs a cap.
func costs(extension fee.Extension, query fee.Query, want ...string) replyCheck {
	return yields(func(r *eppclient.Response) ([]string, error) {
		quotes, err := extension.Quotes(r, query)
		var got []string
		for _, name := range slices.Sorted(maps.Keys(quotes)) {
			switch quote := quotes[name]; {
			case !quote.Priced():
				got = append(got, quote.Reason)
			case quote.Premium():
				got = append(got, quote.Price().String()+" premium")
			default:
				got = append(got, quote.Price().String())
			}
		}
		return got, err
	}, want)
}

func saysNothingOfCharge(command fee.Command) replyCheck {
	return yields(func(r *eppclient.Response) (bool, error) {
		_, says := chargeExtension().Charged(command, r)
		return says, nil
	}, false)
}

func priceReplies(t *testing.T) []publishedReply {
	charge, fee021 := chargeExtension(), feeVersion(t, "fee-0.21")
	create, twoYears, renew := fee.Query{Command: fee.Create}, fee.Query{Command: fee.Create, Years: 2}, fee.Query{Command: fee.Renew, Years: 1}
	inPhase := func(value, name string) fee.Query {
		return fee.Query{Command: fee.Create, Phase: launch.Phase{Value: value, Name: name}}
	}
	replies := []publishedReply{
		reads(chargeFrames+"check", 1000, costs(charge, create, "15.00 USD premium"), costs(charge, renew, "25.00 USD premium")),
		reads(chargeFrames+"check-premium", 1000, costs(charge, twoYears, "200.00 USD premium")),
		reads(chargeFrames+"check-premium-early-access", 1000, costs(charge, twoYears, "2700.00 USD premium"), costs(charge, renew, "100.00 USD premium")),
		reads(chargeFrames+"info", 1000, costs(charge, renew, "25.00 USD premium")),
		reads(chargeFrames+"create", 1000, saysNothingOfCharge(fee.Create)),
		reads(chargeFrames+"renew", 1000, saysNothingOfCharge(fee.Renew)),

		reads(fee021Frames+"check-phases", 1000, costs(fee021, create, "25.00 EUR"), costs(fee021, inPhase("open", ""), "25.00 EUR")),
		reads(fee021Frames+"check-premium-phase", 1000, costs(fee021, inPhase("open", ""), "800.00 EUR premium"),
			costs(fee021, inPhase("custom", "open-1000"), "800.00 EUR premium")),
		reads(fee021Frames+"draft05-check", 1000, costs(fee021, twoYears, "10.00 USD", "10.00 USD", "Only 1 year registration periods are vaild.")),
		reads(fee021Frames+"draft05-create", 1000, charges(fee021, fee.Create, "5.00 USD")),
		reads(fee021Frames+"draft05-renew", 1000, charges(fee021, fee.Renew, "5.00 USD")),

		reads(renewFrames+"check-fee-1.0-renew", 1000, costs(feeVersion(t, "epp:fee-1.0"), renew, "11.00 USD")),
		reads(renewFrames+"renew", 1000),
		reads(renewFrames+"renew-no-period", 1000),
		reads(renewFrames+"renew-too-long", 2004),
		reads(renewFrames+"poll-autorenew", 1301),
	}
	for frame, version := range renewVersions {
		replies = append(replies, reads(renewFrames+frame, 1000, charges(feeVersion(t, version), fee.Renew, "55.00 USD")))
	}
	return replies
}
