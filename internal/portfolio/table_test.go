package portfolio_test

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/namelist"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/reference"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

func read(t *testing.T, input string) portfolio.Portfolio {
	t.Helper()
	table, err := portfolio.ReadTable(input, "USD")
	if err != nil {
		t.Fatal(err)
	}
	return portfolio.Portfolio{Table: table, Names: table.Names()}
}

// orders spells out what each name would be filed with.
func orders(p portfolio.Portfolio) []string {
	var spelt []string
	for _, order := range p.Changes(portfolio.NewRecord(), p).File.Orders {
		evidence := p.WithRow(order.Name, preflight.Evidence{})
		parts := []string{order.Name, order.Registrant}
		for _, contact := range order.Contacts {
			parts = append(parts, contact.Role+"="+contact.ID)
		}
		parts = append(parts, order.Nameservers...)
		if evidence.Years > 0 {
			parts = append(parts, fmt.Sprint(evidence.Years, "y"))
		}
		if evidence.MaxFee != nil {
			parts = append(parts, evidence.MaxFee.String())
		}
		for _, notice := range evidence.Notices {
			parts = append(parts, notice.ID, notice.AcceptedAt.UTC().Format(time.RFC3339))
		}
		parts = append(parts, evidence.IDNTable, evidence.ApplicationInfo)
		spelt = append(spelt, strings.Join(strings.Fields(strings.Join(parts, " ")), " "))
	}
	return spelt
}

func failures(p portfolio.Portfolio) portfolio.Failures {
	return p.Results(portfolio.NewRecord(), nil).Failures
}

func wantOrders(t *testing.T, p portfolio.Portfolio, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, orders(p)); diff != "" {
		t.Errorf("orders (-want +got):\n%s\nfailures: %q", diff, failures(p))
	}
}

func encoded(t *testing.T, to encoding.Encoding, text string) string {
	t.Helper()
	data, err := to.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return base64.StdEncoding.EncodeToString(data)
}

func workbook(t *testing.T, rows [][]any, edit func(*excelize.File) error) string {
	t.Helper()
	file := excelize.NewFile()
	var err error
	for i, row := range rows {
		err = errors.Join(err, file.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	if edit != nil {
		err = errors.Join(err, edit(file))
	}
	buffer, writeErr := file.WriteToBuffer()
	if err := errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	return base64.StdEncoding.EncodeToString(buffer.Bytes())
}

const plainTable = "name,registrant,period,max_fee,nameservers,notice_id,notice_accepted_at\n" +
	"bücher.example,acme-de,2,1350.50,ns1.a.test ns2.a.test,n-1,2027-03-14T16:30:00Z\n" +
	"anvils.example,,,,,,\n"

func TestTableSavedInEachCommonWayFilesTheSame(t *testing.T) {
	const european = "Orders for March\r\n\r\nDomain;Registrant ID;Years;Max. fee (USD);Name servers;Notice ID;Accepted at (UTC)\r\n" +
		"Bücher.example ;acme-de;2;1.350,50;ns2.a.test, NS1.a.test.;n-1;2027-03-14 16:30\r\n;;;;;;\r\nanvils.example;;;;;;\r\n"
	for name, input := range map[string]string{
		"plain":        plainTable,
		"mark":         "\ufeff" + plainTable,
		"tabs":         strings.ReplaceAll(plainTable, ",", "\t"),
		"european":     european,
		"windows-1252": encoded(t, charmap.Windows1252, european),
		"utf-16":       encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), european),
		"american": "Domain name,Registrant,Term,Price cap,NS1,NS2,TCN ID,Notice accepted\n" +
			`bücher.example,acme-de,2 years,"$1,350.50",ns1.a.test,ns2.a.test,n-1,2027-03-14 11:30:00 -0500` + "\nanvils.example,,,,,,,\n",
		"workbook": workbook(t, [][]any{
			{"Orders for March"}, {},
			{"Domain", "Registrant", "Period", "Max fee", "Name servers", "Notice ID", "Accepted"},
			{"bücher.example", "acme-de", 2, 1350.5, "ns1.a.test\nns2.a.test", "n-1", time.Date(2027, 3, 14, 16, 30, 0, 0, time.UTC)},
			{"anvils.example"},
		}, nil),
	} {
		t.Run(name, func(t *testing.T) {
			wantOrders(t, read(t, input), "xn--bcher-kva.example acme-de ns1.a.test ns2.a.test 2y 1350.50 USD n-1 2027-03-14T16:30:00Z", "anvils.example")
		})
	}
}

func TestEveryOtherColumnIsUsed(t *testing.T) {
	p := read(t, "Domain,Admin-C,Technical contact,Billing,Max fee,Currency,IDN table,Intended use\nbücher.example,adm,tec1;tec2,bil,5,eur,de,Books\n")
	wantOrders(t, p, "xn--bcher-kva.example admin=adm billing=bil tech=tec1 tech=tec2 5.00 EUR de Books")
}

func TestOverrideWinsOverTheCellAndTheCellOverThePortfolio(t *testing.T) {
	p := read(t, "name,registrant\na.example,\nb.example,cell\nc.example,cell\n")
	p.Common.Wanted.Registrant = "common"
	override := portfolio.Terms{Overridden: []portfolio.Field{portfolio.Registrant}}
	override.Wanted.Registrant = "override"
	p.Overrides = map[string]portfolio.Terms{"c.example": override}
	wantOrders(t, p, "a.example common", "b.example cell", "c.example override")
}

func TestBadRowCostsOnlyItself(t *testing.T) {
	for row, cause := range map[string]string{
		"a.example;acme;;1.250;;":                   `"1.250" is ambiguous`,
		"a.example;acme;;1,250;;":                   `"1,250" is ambiguous`,
		"a.example;acme;;free;;":                    "is no amount",
		"a.example;acme;1,5;;;":                     "no whole number of years",
		"a.example;#N/A;;;;":                        "formula's error",
		"a.example;A Customer With A Name;;;;":      "no contact ID",
		"a.example;acme;;;n-1;":                     "needs both an ID and a time",
		"a.example;acme;;;n-1;01/02/2027 10:00 UTC": "01/02/2027",
		"a b.example;acme;;;;":                      "a b.example",
		";acme;;;;":                                 "has no domain name",
		"first.example;rival;;;;":                   "both hold first.example",
		`a.example;"acme;;;;`:                       "quot",
	} {
		p := read(t, "Domain;Registrant;Period;Max fee;Notice ID;Accepted\nfirst.example;acme;;;;\n"+row+"\nlast.example;acme;;;;\n")
		wantOrders(t, p, "first.example acme", "last.example acme")
		reasons := slices.Collect(maps.Values(failures(p)))
		if len(reasons) != 1 || !strings.Contains(reasons[0], "line 3") || !strings.Contains(reasons[0], cause) {
			t.Errorf("%s: the failures are %q, want one with line 3 and %q", row, reasons, cause)
		}
	}
}

func TestPlanNamesTheColumnsAndTheReportHandsTheRestBack(t *testing.T) {
	p := read(t, "Name,Domain,Registrnat,Period\n=Jane,a.example,acme,2\n")
	described := p.Table.DescribeColumns(nil)[0]
	if !strings.Contains(described.Summary, `"Registrnat" ignored`) || !strings.Contains(described.Detail, `"Period" for period`) {
		t.Errorf("the plan says %+v", described)
	}
	text := report.CSV(p.Results(portfolio.NewRecord(), nil).Rows)
	if !strings.Contains(text, "next_step,other_name,registrnat") || !strings.Contains(text, ",'=Jane,acme") {
		t.Errorf("the report is %s", text)
	}
}

func TestWorkbookCells(t *testing.T) {
	rows := [][]any{{"Domain", "Registrant", "Max fee"}, {"a.example", 7, 1.255}, {"b.example", nil, 0.1 + 0.2}}
	padAndMerge := func(file *excelize.File) error {
		padded, err := file.NewStyle(&excelize.Style{CustomNumFmt: new("0000")})
		return errors.Join(err, file.SetCellStyle("Sheet1", "B2", "B2", padded), file.MergeCell("Sheet1", "B2", "B3"))
	}
	wantOrders(t, read(t, workbook(t, rows, padAndMerge)), "a.example 0007 1.255 USD", "b.example 0007 0.30 USD")
}

func archive(t *testing.T, name string, size int) string {
	t.Helper()
	var buffer bytes.Buffer
	writer := zip.NewWriter(&buffer)
	file, err := writer.Create(name)
	if err == nil {
		_, err = file.Write(make([]byte, size))
	}
	if err := errors.Join(err, writer.Close()); err != nil {
		t.Fatal(err)
	}
	return base64.StdEncoding.EncodeToString(buffer.Bytes())
}

func TestTableThatCannotBeTrustedIsRefusedWhole(t *testing.T) {
	addList := func(file *excelize.File) error {
		_, err := file.NewSheet("More")
		return errors.Join(err, file.SetSheetCol("More", "A1", &[]string{"Domain", "b.example"}))
	}
	for cause, input := range map[string]string{
		"head a column for registrant":  "name,Registrant,Registrant ID\na.example,one,two\n",
		"head a column for nameservers": "name,Name servers (old),Name servers (new)\na.example,,\n",
		"months or days":                "name,Period (mos)\na.example,12\n",
		"in months":                     "name,Period (months)\na.example,12\n",
		"no header that is known":       "a.example,acme\nb.example,acme\n",
		"both hold a list":              workbook(t, [][]any{{"Domain"}, {"a.example"}}, addList),
		"zip archive":                   archive(t, "acme.smd", 10),
		"unpacks to more than":          archive(t, "xl/workbook.xml", namelist.MaxUnpackedSize+1),
	} {
		if _, err := portfolio.ReadTable(input, "USD"); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("the error is %v, want one with %q", err, cause)
		}
	}
}

func TestReferenceInputs(t *testing.T) {
	input := func(name string) portfolio.Portfolio { return read(t, string(reference.Read(t, "inputs/"+name))) }
	wantOrders(t, input("comments.txt"), "anvils.example", "magnets.example")
	wantOrders(t, input("decimal-comma.csv"), "anvils.example", "xn--bcher-kva.example acme-de", "rockets.example 500.00 USD", "magnets.example")
	wantOrders(t, input("header-spellings.csv"), "anvils.example ns1.a.test 50.00 USD")
	wantOrders(t, input("name-is-customer.csv"), "anvils.example")

	long := input("500-rows-with-bad-rows.csv")
	if got, want := slices.Sorted(maps.Keys(failures(long))), []string{"line 12", "line 22", "line 32", "line 42", "line 82"}; !slices.Equal(got, want) {
		t.Errorf("the bad rows are %q, want %q: %q", got, want, failures(long))
	}
	if got := len(orders(long)); got != 495 {
		t.Errorf("%d names are filed, want 495", got)
	}
}

func FuzzReadTable(f *testing.F) {
	f.Add(plainTable)
	f.Add("Domain;Max. fee (€);Admin\na.example;1.350,-;one|two\n\"b.example;;\na.example;2;\n")
	f.Fuzz(func(t *testing.T, input string) {
		table, err := portfolio.ReadTable(input, "USD")
		if err != nil {
			return
		}
		p := portfolio.Portfolio{Table: table, Names: table.Names()}
		failed, isOrdered := failures(p), map[string]bool{}
		for _, order := range p.Changes(portfolio.NewRecord(), p).File.Orders {
			if ascii, err := dnsname.ToASCII(order.Name); err != nil || ascii != order.Name || isOrdered[order.Name] {
				t.Fatalf("%q is ordered twice, or is no name", order.Name)
			}
			isOrdered[order.Name] = true
		}
		for _, name := range p.Names {
			if isOrdered[name] == (failed[name] != "") {
				t.Fatalf("%s must be either ordered or failed", name)
			}
		}
	})
}

func TestCurrencyIsNeverGuessed(t *testing.T) {
	wantOrders(t, read(t, "Domain,Max fee (JPY per name)\na.example,5000\n"), "a.example 5000.00 JPY")
	common := &fee.Money{Amount: decimal.NewFromInt(5000), Currency: "JPY"}
	if got := read(t, "Domain,Max fee,Currency\na.example,,USD\n").WithRow("a.example", preflight.Evidence{MaxFee: common}).MaxFee; got != common {
		t.Errorf("the portfolio's cap became %s", got)
	}
}

func TestFormulaWithNoStoredResultIsABadRow(t *testing.T) {
	asAScriptWrites := func(file *excelize.File) error {
		file.Sheet.Delete("xl/worksheets/sheet1.xml")
		file.Pkg.Store("xl/worksheets/sheet1.xml", []byte(`<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>`+
			`<row r="1"><c r="A1" t="inlineStr"><is><t>Domain</t></is></c></row>`+
			`<row r="2"><c r="A2" t="inlineStr"><is><t>a.example</t></is></c></row>`+
			`<row r="3"><c r="A3"><f>Z1</f><v/></c></row>`+
			`<row r="4"><c r="A4" t="str"><f>""</f><v></v></c></row></sheetData></worksheet>`))
		return nil
	}
	if got := failures(read(t, workbook(t, nil, asAScriptWrites))); len(got) != 1 || !strings.Contains(got["line 3"], "NOTCALCULATED") {
		t.Errorf("the failures are %q", got)
	}
}
