package fee

import (
	"fmt"
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

func chargeReply(sets string) (*eppclient.Response, error) {
	var extension string
	if sets != "" {
		extension = `<extension><chkData xmlns="` + chargeNS.URI + `"><cd><name>A.example</name>` + sets + `</cd></chkData></extension>`
	}
	return eppclient.ParseResponse([]byte(`<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><response><result code="1000"><msg>Done</msg></result><resData>
		<chkData xmlns="urn:ietf:params:xml:ns:domain-1.0"><cd><name avail="1">a.example</name></cd></chkData></resData>` + extension + `</response></epp>`))
}

func chargeSetOf(category, kind, command, amount string) string {
	return fmt.Sprintf(`<set><category>%s</category><type>%s</type><amount command="%s">%s</amount></set>`, category, kind, command, amount)
}

func TestChargeQuotes(t *testing.T) {
	premium, early := chargeSetOf("premium", "price", "create", "100"), chargeSetOf("earlyAccess", "fee", "create", "2500")
	for name, test := range map[string]struct{ sets, want string }{
		"a name that is not listed":      {"", "it does not state its standard price, and the standard price"},
		"a premium price":                {premium, "300.00 ZAR premium"},
		"a premium name in early access": {premium + early, "2800.00 ZAR premium, added fee"},
		"early access alone":             {early, "2500.00 ZAR, added fee, and the standard price"},
		"a standard price":               {chargeSetOf("standard", "price", "create", "9.50"), "28.50 ZAR"},
		"a category that is unknown":     {chargeSetOf("platinum", "price", "create", "1"), "3.00 ZAR premium"},
		"a credit":                       {premium + chargeSetOf("premium", "credit", "create", "-20"), "300.00 ZAR premium"},
		"a premium list with no create":  {chargeSetOf("premium", "price", "renew", "100"), "its premium price list has no amount for a create premium"},
		"an amount that cannot be read":  {chargeSetOf("premium", "price", "create", "1,000"), "error"},
		"a negative price":               {chargeSetOf("premium", "price", "create", "-1"), "error"},
		"a list with nothing in it":      {" ", "error"},
	} {
		t.Run(name, func(t *testing.T) {
			response, err := chargeReply(test.sets)
			if err != nil {
				t.Fatal(err)
			}
			quotes, err := charge{currency: "ZAR"}.Quotes(response, Query{Command: Create, Years: 3})
			quote := quotes["a.example"]
			got := describe(quote)
			if quote.HasAddedFee() {
				got += ", added fee"
			}
			if quote.OmitsStandardPrice {
				got += ", and the standard price"
			}
			if err != nil {
				got = "error"
			}
			if got != test.want {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func FuzzChargeReplies(f *testing.F) {
	f.Add(chargeSetOf("premium", "price", "create", "100") + chargeSetOf("earlyAccess", "fee", "create", "2.5"))
	f.Fuzz(func(t *testing.T, sets string) {
		response, err := chargeReply(sets)
		if err != nil {
			return
		}
		quotes, _ := charge{currency: "USD"}.Quotes(response, ofACreate)
		for _, quote := range quotes {
			if quote.Priced() != (quote.Reason == "") || quote.Total().IsNegative() {
				t.Fatalf("%+v must have a price or a reason", quote)
			}
			if _, err := (charge{}).Agree(Create, quote).Bytes(); err != nil {
				t.Fatal(err)
			}
		}
	})
}
