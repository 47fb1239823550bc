package fee

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/reference"
)

var oldestFirst = []string{"0.5", "0.6", "0.7", "0.8", "0.9", "0.11", "0.12", "0.21", "0.23", "1.0"}

var ofACreate = Query{Command: Create}

func uriOf(number string) string {
	if number == "1.0" {
		return "urn:ietf:params:xml:ns:epp:fee-1.0"
	}
	return "urn:ietf:params:xml:ns:fee-" + number
}

func numbered(t testing.TB, number string) Extension {
	t.Helper()
	version, found := Choose(eppclient.Greeting{Extensions: []string{uriOf(number)}}, "USD")
	if !found {
		t.Fatalf("no version %s", number)
	}
	return version
}

func replyDocument(number, tag, content string) []byte {
	return fmt.Appendf(nil, `<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><response><result code="1000"><msg>Done</msg></result>
		<extension><%[1]s xmlns="%[2]s">%[3]s</%[1]s></extension><trID><svTRID>SV-1</svTRID></trID></response></epp>`, tag, uriOf(number), content)
}

func reply(t testing.TB, number, tag, content string) *eppclient.Response {
	t.Helper()
	response, err := eppclient.ParseResponse(replyDocument(number, tag, content))
	if err != nil {
		t.Fatal(err)
	}
	return response
}

// premiumPrice is a version's answer that Acme.example costs 350.50 EUR for two years.
func premiumPrice(number string) string {
	const (
		currency = `<currency>EUR</currency>`
		command  = `<command>create</command>`
		class    = `<class>gold</class>`
		objID    = `<objID>Acme.example</objID>`
		object   = `<object><name xmlns="urn:ietf:params:xml:ns:domain-1.0">Acme.example</name></object>`
		fees     = `<period unit="m">24</period><fee description="A &amp; B" refundable="0" grace-period="P5D">300</fee><fee>50.50</fee>`
	)
	switch number {
	case "0.9":
		return `<cd>` + objID + currency + command + fees + class + `</cd>`
	case "0.11":
		return `<cd>` + object + command + currency + fees + class + `</cd>`
	case "0.12":
		return currency + `<cd>` + object + `<command name="create">` + fees + class + `</command></cd>`
	case "0.21", "0.23":
		return currency + `<cd>` + objID + `<command name="create">` + fees + class + `</command></cd>`
	case "1.0":
		return currency + `<cd>` + objID + class + `<command name="create">` + fees + `</command></cd>`
	}
	return `<cd><name>Acme.example</name>` + currency + command + fees + class + `</cd>`
}

func frame(t testing.TB, command eppclient.Command) []byte {
	t.Helper()
	document, err := command.XML("ABC-1")
	if err != nil {
		t.Fatal(err)
	}
	return document
}

func TestTheNewestVersionIsChosen(t *testing.T) {
	greeting := eppclient.Greeting{Extensions: []string{uriOf("0.22")}}
	if version, found := Choose(greeting, "USD"); found {
		t.Errorf("found %s", version.URI())
	}
	for _, number := range oldestFirst {
		greeting.Extensions = append(greeting.Extensions, uriOf(number))
		if version, _ := Choose(greeting, "USD"); version.URI() != uriOf(number) {
			t.Errorf("got %s, want %s", version.URI(), number)
		}
	}
}

func TestEachVersionAsksQuotesAndAcknowledges(t *testing.T) {
	names := []string{"acme.example", "other.example"}
	var frames [][]byte
	for _, number := range oldestFirst {
		version := numbered(t, number)
		bare := frame(t, eppclient.CheckDomains(names).With(version.Check(Query{Command: Create, Names: names})...))
		full := frame(t, eppclient.CheckDomains(names).With(version.Check(Query{Create, names, 2, "EUR", launch.Phase{Value: "claims", Name: "early"}})...))
		for term, value := range map[string]string{"currency": ">EUR<", "period": ` unit="y">2<`, "phase": `="claims" subphase="early"`} {
			if !strings.Contains(string(full), term+value) || strings.Contains(string(bare), term) {
				t.Errorf("%s: %s belongs in\n%s\nand not in\n%s", number, term, full, bare)
			}
		}

		quotes, err := version.Quotes(reply(t, number, "chkData", premiumPrice(number)), ofACreate)
		quote := quotes["acme.example"]
		if got := describe(quote); err != nil || got != "350.50 EUR premium" || quote.Class != "gold" || quote.Years != 2 {
			t.Errorf("%s: %+v, %v", number, quotes, err)
		}
		create := frame(t, eppclient.DomainCreate{Name: names[0]}.Command().With(version.Agree(Create, quote)))
		const want = `<fee:currency>EUR</fee:currency><fee:fee description="A &amp; B">300</fee:fee><fee:fee>50.50</fee:fee></fee:create>`
		if !strings.Contains(string(create), want) {
			t.Errorf("%s acknowledges with %s", number, create)
		}
		frames = append(frames, bare, full, create, replyDocument(number, "chkData", premiumPrice(number)))
	}
	t.Run("valid", func(t *testing.T) { reference.Validate(t, reference.All, frames...) })
}

func TestCreditsCountWhereTheyCanBeAcknowledged(t *testing.T) {
	var frames [][]byte
	for _, number := range oldestFirst {
		version, want := numbered(t, number), "300"
		if number == "0.5" || number == "0.6" {
			want = "350.5"
		}
		credited := strings.Replace(premiumPrice(number), "50.50</fee>", "50.50</fee><credit>-50.5</credit>", 1)
		quotes, err := version.Quotes(reply(t, number, "chkData", credited), ofACreate)
		create := frame(t, eppclient.DomainCreate{Name: "acme.example"}.Command().With(version.Agree(Create, quotes["acme.example"])))
		if got := quotes["acme.example"].Total().String(); err != nil || got != want || strings.Contains(string(create), "-50.5<") != (want == "300") {
			t.Errorf("%s: total %s, want %s; error %v; create %s", number, got, want, err, create)
		}
		frames = append(frames, create)
	}
	t.Run("valid", func(t *testing.T) { reference.Validate(t, reference.All, frames...) })
}

func describe(quote Quote) string {
	text := quote.Reason
	if quote.Priced() {
		text += Money{quote.Total(), quote.Currency}.String()
	}
	if quote.Premium() {
		text += " premium"
	}
	return text
}

func TestQuotes(t *testing.T) {
	const noPrice, dollars, name = "the registry gave no price", `<currency>USD</currency>`, `<objID>a.example</objID>`
	entry := func(content string) string { return dollars + `<cd>` + name + content + `</cd>` }
	costs := func(amount string) string { return `<command name="create"><fee>` + amount + `</fee></command>` }
	for _, test := range []struct{ name, number, content, want string }{
		{"no fee is free", "1.0", entry(`<command name="create"/>`), "0.00 USD"},
		{"no fee in another class", "1.0", entry(`<class>reserved</class><command name="create"/>`), noPrice + " premium"},
		{"no fee with a reason", "1.0", entry(`<command name="create"><reason>Closed</reason></command>`), "Closed"},
		{"no fee in an early draft", "0.9", `<cd>` + name + dollars + `<command>create</command></cd>`, noPrice},
		{"no command", "1.0", entry(""), noPrice},
		{"a fast failure", "0.23", `<cd avail="0">` + name + `<reason>Bad period</reason></cd>`, "Bad period"},
		{"a fee that is not available", "0.12", dollars + `<cd><object>a.example</object><command avail="0"><fee>1</fee></command></cd>`, noPrice},
		{"another command", "1.0", entry(`<command name="renew"><fee>x</fee></command>`), ""},
		{"another command in an early draft", "0.9", `<cd>` + name + dollars + `<command>renew</command><fee>1</fee></cd>`, ""},
		{"several prices", "1.0", entry(costs("5") + costs("9") + costs("7") + `<command name="create"><reason>No</reason></command>`), "9.00 USD"},
		{"the schema's spellings", "1.0", entry(`<class>STANDARD</class><command name="create"><fee>+1.</fee><fee> .125 </fee></command>`), "1.125 USD"},
		{"a fee that is not standard", "1.0", entry(`<command name="create" standard="0"><fee>5</fee></command>`), "5.00 USD premium"},
		{"a name that is marked premium", "0.5", `<cd><name premium="true">a.example</name>` + dollars + `<command>create</command><fee>900</fee></cd>`, "900.00 USD premium"},
		{"a name that is marked not premium", "0.5", `<cd><name premium="false">a.example</name>` + dollars + `<fee>9</fee><class>A</class></cd>`, "9.00 USD"},
		{"a tier whose fee is standard", "1.0", entry(`<class>tier-1</class><command name="create" standard="1"><fee>5</fee></command>`), "5.00 USD"},
		{"marks that disagree", "1.0", entry(`<class>premium</class><command name="create" standard="1"><fee>5</fee></command>`), "5.00 USD premium"},
		{"a reason and no fee", "0.21", entry(`<command name="create" phase="open"><reason>Not now</reason></command>`), "Not now"},
		{"a lower-case currency", "1.0", strings.ToLower(dollars) + `<cd>` + name + costs("5") + `</cd>`, "5.00 USD"},
	} {
		t.Run(test.name, func(t *testing.T) {
			quotes, err := numbered(t, test.number).Quotes(reply(t, test.number, "chkData", test.content), ofACreate)
			if got := describe(quotes["a.example"]); err != nil || got != test.want {
				t.Errorf("got %q, %v; want %q", got, err, test.want)
			}
		})
	}

	for content, want := range map[string]string{
		entry(costs("")):                                     "no amount",
		entry(costs("1,50")):                                 "no amount",
		entry(costs("-1")):                                   "no amount",
		entry(costs("1e999999999")):                          "no amount",
		entry(costs(strings.Repeat("9", 1<<20))):             "no amount",
		entry(`<command><credit>1</credit></command>`):       "no amount for a credit",
		`<cd>` + name + costs("1") + `</cd>`:                 "currency",
		`<cd>` + name + `<command/></cd>`:                    "currency",
		dollars + `<cd>` + costs("1") + `</cd>`:              "names no domain",
		`<cd avail="perhaps">` + name + costs("1") + `</cd>`: "perhaps",
	} {
		_, err := numbered(t, "1.0").Quotes(reply(t, "1.0", "chkData", content), ofACreate)
		if err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 300 {
			t.Errorf("%.200s: error %.400v, want a short one with %q", content, err, want)
		}
	}
}

func TestAReplyInAnotherVersionQuotesNothing(t *testing.T) {
	quotes, err := numbered(t, "1.0").Quotes(reply(t, "0.23", "chkData", premiumPrice("0.23")), ofACreate)
	if err != nil || len(quotes) > 0 {
		t.Errorf("got %v, %v", quotes, err)
	}
}

func TestCharged(t *testing.T) {
	for content, want := range map[string]string{
		`<currency>JPY</currency><fee>1300</fee><fee applied="delayed">200</fee><credit>-100</credit><balance>?</balance>`: "1400.00 JPY",
		`<currency>USD</currency><fee>0</fee>`:             "0.00 USD",
		`<currency>USD</currency>`:                         "",
		`<fee>5</fee>`:                                     "",
		`<currency>USD</currency><fee>5</fee><fee>?</fee>`: "",
	} {
		money, found := numbered(t, "1.0").Charged(Create, reply(t, "1.0", "creData", content))
		if found != (want != "") || found && money.String() != want {
			t.Errorf("%s: got %v, %t; want %q", content, money, found, want)
		}
	}
}

func TestParseAmount(t *testing.T) {
	for text, want := range map[string]string{"350": "350.00", "0.1": "0.10", "007.500": "7.50", "1.005": "1.005", "90071992547409931.01": "90071992547409931.01"} {
		if amount, err := ParseAmount(text); err != nil || (Money{Amount: amount}).AmountText() != want {
			t.Errorf("%s: got %v, %v; want %s", text, amount, err, want)
		}
	}
	for _, text := range []string{"", "-1", "+1", "1.", ".5", "1e3", "1,350", "$5", " 5", "5\n", "NaN", "٣", strings.Repeat("9", 41)} {
		if amount, err := ParseAmount(text); err == nil {
			t.Errorf("%q gives %v", text, amount)
		}
	}
}

func TestMoneyIsSavedAsExactText(t *testing.T) {
	saved, err := json.Marshal(Money{decimal.RequireFromString("350.01"), "USD"})
	if err != nil || string(saved) != `{"amount":"350.01","currency":"USD"}` {
		t.Errorf("got %s, %v", saved, err)
	}
}

func FuzzReplies(f *testing.F) {
	for i, number := range oldestFirst {
		f.Add(uint8(i), premiumPrice(number))
		f.Add(uint8(i), `<currency>USD</currency><fee>1.5</fee><credit>-1</credit><cd avail="0"><objID>a</objID><reason>No</reason></cd>`)
	}
	f.Fuzz(func(t *testing.T, which uint8, content string) {
		number := oldestFirst[int(which)%len(oldestFirst)]
		version := numbered(t, number)
		if response, err := eppclient.ParseResponse(replyDocument(number, "creData", content)); err == nil {
			if money, found := version.Charged(Create, response); found && (len(money.Currency) != 3 || len(money.String()) > 3*maxAmountLength) {
				t.Errorf("charged %.200s", money)
			}
		}
		response, err := eppclient.ParseResponse(replyDocument(number, "chkData", content))
		if err != nil {
			return
		}
		quotes, _ := version.Quotes(response, ofACreate)
		for _, quote := range quotes {
			if quote.Priced() != (quote.Reason == "") {
				t.Fatalf("%+v must have a price or a reason", quote)
			}
			if !quote.Priced() {
				continue
			}
			// An acknowledgement has the shape of a create's reply, and must say what the quote said.
			document, err := version.Agree(Create, quote).Bytes()
			if err != nil {
				t.Fatal(err)
			}
			_, acknowledged, _ := strings.Cut(strings.ReplaceAll(string(document), "<fee:", "<"), version.URI()+`">`)
			acknowledged = strings.ReplaceAll(strings.TrimSuffix(acknowledged, "</fee:create>"), "</fee:", "</")
			if money, _ := version.Charged(Create, reply(t, number, "creData", acknowledged)); !money.Amount.Equal(quote.Total()) || money.Currency != quote.Currency {
				t.Errorf("%+v is acknowledged as %s", quote, document)
			}
		}
	})
}

func TestAFeeOfNothingIsNoAddedFee(t *testing.T) {
	for phaseFee, want := range map[string]bool{"0.00": false, "0.01": true} {
		content := `<currency>USD</currency><cd><objID>a.example</objID><command name="create"><fee>10.00</fee><fee>` + phaseFee + `</fee></command></cd>`
		quotes, err := numbered(t, "1.0").Quotes(reply(t, "1.0", "chkData", content), ofACreate)
		if got := quotes["a.example"].HasAddedFee(); err != nil || got != want {
			t.Errorf("with %s: got %t, %v", phaseFee, got, err)
		}
	}
}

func TestUnreadable(t *testing.T) {
	unreadable := []string{
		"urn:ar:params:xml:ns:price-1.2", "http://www.verisign.com/epp/premiumdomain-1.0", uriOf("0.22"), "http://www.unitedtld.com/epp/charge-2.0",
	}
	others := []string{uriOf("1.0"), chargeNS.URI, "urn:ietf:params:xml:ns:launch-1.0", "http://registry.example/coffee-1.0", "http://premium.example/epp/idn-1.0"}
	if got := Unreadable(eppclient.Greeting{Extensions: slices.Concat(others, unreadable)}); !slices.Equal(got, unreadable) {
		t.Errorf("got %q", got)
	}
}
