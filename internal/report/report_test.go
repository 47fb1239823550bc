package report_test

import (
	"encoding/csv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/launchphase/terraform-provider-epp/internal/report"
)

func TestTextNeverBecomesAFormula(t *testing.T) {
	for text, want := range map[string]string{
		`=HYPERLINK("x")`: `'=HYPERLINK("x")`,
		"+1":              "'+1",
		"-2+3":            "'-2+3",
		"@SUM(A1)":        "'@SUM(A1)",
		"\t=1":            "' =1",
		"＝1":              "'＝1",
		"no;=1":           "no;'=1",
		"no\r\n=1":        "no  =1",
		`a "b", c = d`:    `a "b", c = d`,
	} {
		written := report.CSV([]report.Row{{Name: "a.example", Registrant: text, Reason: text}})
		records, err := csv.NewReader(strings.NewReader(written)).ReadAll()
		if err != nil || records[1][5] != want || records[1][10] != want {
			t.Errorf("%q gives %q, %v", text, records, err)
		}
	}
}

var won = report.Row{
	Name: "xn--bcher-kva.example", Phase: "sunrise", Status: "allocated", ApplicationID: "SR-1", Registrant: "owner", Fee: "350.00", Currency: "EUR",
	CreatedAt: time.Date(2027, 3, 1, 16, 0, 0, 0, time.UTC), ExpiresAt: time.Date(2028, 3, 1, 16, 0, 0, 0, time.UTC),
}

func TestCSV(t *testing.T) {
	const want = "\uFEFFname,unicode_name,phase,status,application_id,registrant,fee,currency,created_at,expires_at,reason,next_step\r\n" +
		"xn--bcher-kva.example,bücher.example,sunrise,allocated,SR-1,owner,350.00,EUR,2027-03-01T16:00:00Z,2028-03-01T16:00:00Z,,Renew it before 2028-03-01.\r\n"
	if got := report.CSV([]report.Row{won}); got != want {
		t.Errorf("got %q", got)
	}
}

func TestEveryStatusHasANextStep(t *testing.T) {
	for status := range strings.FieldsSeq("pendingValidation validated invalid pendingAllocation allocated rejected custom unconfirmed missing failed removed") {
		if strings.HasSuffix(report.CSV([]report.Row{{Name: "a.example", Status: status}}), ",\r\n") {
			t.Errorf("%s has none", status)
		}
	}
}

func TestPackedRowsComeBack(t *testing.T) {
	rows := []report.Row{won, {Name: "b.example", Status: report.StatusFailed, Reason: "It is \"taken\".\n"}}
	got, err := report.Unpack(report.Pack(rows))
	if diff := cmp.Diff(rows, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
	if _, err := report.Unpack(""); err == nil {
		t.Error("an empty text was unpacked")
	}
}
