package namelist_test

import (
	"encoding/base64"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/namelist"
)

type rows = []namelist.Values

var (
	plain  = rows{{"name": "acme.example"}, {"name": "xn--bcher-kva.example"}}
	owners = rows{{"name": "acme.example", "legal_owner": "Acme, Inc."}, {"name": "xn--bcher-kva.example", "legal_owner": ""}}
)

var accepted = map[string]struct {
	file string
	want rows
}{
	"one a line":       {"acme.example\nbücher.example\n", plain},
	"CR":               {"acme.example\rbücher.example", plain},
	"BOM and CRLF":     {"\ufeffacme.example\r\nbücher.example\r\n", plain},
	"Windows-1252":     {"acme.example\r\nb\xfccher.example\r\n", plain},
	"stray spaces":     {"\n  acme.example\u00a0\n\n\tbücher.example\u200b \n \n", plain},
	"trailing commas":  {"acme.example,\nbücher.example,,\n", plain},
	"spellings":        {"ACME.example.\nBücher.example\nacme.example\nxn--bcher-kva.example", plain},
	"header":           {"Domain Name\nacme.example\nbücher.example", plain},
	"title":            {"\"Spring\" launch, v1.2\n\nNAME\nacme.example\nbücher.example", plain},
	"offset table":     {";;\n;domain;\n;acme.example;\n;bücher.example;\n;;", plain},
	"comma":            {"name,Legal Owner\nacme.example,\"Acme, Inc.\"\nbücher.example\n", owners},
	"semicolon":        {"Domain; Legal  owner\nacme.example; Acme, Inc.\nbücher.example;\n", owners},
	"tab":              {"legal owner\tdomain_name\nAcme, Inc.\tacme.example\n\tbücher.example\n", owners},
	"sep line":         {"sep=;\r\nname;legal owner\r\nacme.example;Acme, Inc.\r\nbücher.example;\r\n", owners},
	"spaces by quotes": {`"name" , "legal owner"` + "\n" + ` "acme.example" , "Acme, Inc." ` + "\n\"bücher.example\",\"\"", owners},
	"title Domains":    {"Domains;\nname;legal owner\nacme.example;Acme, Inc.\nbücher.example;\n", owners},
	"comments":         {"# my list, of 2\nacme.example # urgent, call first\n#\n# rockets.example\nbücher.example\t# later", plain},
	"commented row":    {"# export\nname,Legal Owner\nacme.example,\"Acme, Inc.\"\n#shop.example,ns.acme.test\nbücher.example # new,\n", owners},
	"order numbers":    {"#,name\n#17,acme.example", rows{{"name": "acme.example", "#": "#17"}}},
	"only a header":    {"name,owner\n", rows{}},
	"no header": {
		"acme.example,uk,2\nshop.example\n",
		rows{{"name": "acme.example", "column_2": "uk", "column_3": "2"}, {"name": "shop.example", "column_2": "", "column_3": ""}},
	},
	"name not first":    {"Acme;acme.example", rows{{"name": "acme.example", "column_1": "Acme"}}},
	"brand under name":  {"Name,Domain\nAcme,acme.example", rows{{"name": "acme.example", "other_name": "Acme", "column_1": "Acme"}}},
	"name server":       {"name,ns\nacme.example,ns1.acme.example", rows{{"name": "acme.example", "ns": "ns1.acme.example"}}},
	"quotes in a value": {"name,note\nacme.example,\"a \"\"b\"\"\r\nc\"", rows{{"name": "acme.example", "note": "a \"b\"\nc"}}},
	"agreeing repeat":   {"name,n\nacme.example,1\nACME.EXAMPLE,1", rows{{"name": "acme.example", "n": "1"}}},
}

func encoded(file string) string { return base64.StdEncoding.EncodeToString([]byte(file)) }

func TestAccepted(t *testing.T) {
	for name, test := range accepted {
		t.Run(name, func(t *testing.T) {
			forms := []string{test.file, encoded(test.file)}
			if name != "Windows-1252" {
				wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(test.file)
				if err != nil {
					t.Fatal(err)
				}
				forms = append(forms, encoded(wide))
			}
			for _, form := range forms {
				got, err := namelist.Decode(form)
				if diff := cmp.Diff(test.want, got); err != nil || diff != "" {
					t.Errorf("%q: %v\n%s", form, err, diff)
				}
			}
		})
	}
}

var refused = map[string]string{
	"":                                                  "the list is empty",
	" \r\n\r\n":                                         "the list is empty",
	"acme":                                              `line 1: "acme" is not a domain name`,
	"acme\nshop\n":                                      `line 1: "acme" is not a domain name`,
	"acme\nshop.example":                                `line 1: "acme" is not a domain name`,
	"Our names\nshop.example":                           "if the line is a title or a header",
	"a_b.example\nname\nshop.example":                   `line 1: "a_b.example"`,
	"a.example\nname\nshop.example":                     "line 2: ",
	"a.example;x\nname\n":                               "line 2: ",
	"name\n\nacme.example\nsh op.example":               `line 4: "sh op.example"`,
	"name\nacme\nshop.example":                          `line 2: "acme"`,
	"sep=;\nname;n\nacme;1":                             `line 3: "acme"`,
	"name;n\na.example;1,5\nb..example;2":               `line 3: "b..example"`,
	"name,n\na.example,\"1\n2\"\nb,3":                   `line 4: "b"`,
	"name,n\na.example,1\n,2":                           "line 3: column 1 has no domain name",
	"domain,kind\nacme,name":                            `line 2: "acme"`,
	"name,n\na.example,\"1\nb.example,2":                "line 2 opens a quote",
	"name,n\na.example,\"1\nb.example,\"2\"":            "line 2 opens a quote",
	"name,n\na.example,Acme, Inc.":                      "line 2: the row has 3 columns",
	"a.example\nb.co,uk":                                "line 2: the row has 2 columns",
	"a.example, b.example":                              "line 1: the list is ambiguous",
	"a.example,x;b.example":                             "could be separated by ',' or by ';'",
	"name,domain\na.example,b.example":                  "line 1 is ambiguous",
	"name,N,n\na.example,1,2":                           `two columns are headed "n"`,
	"name,n\nbücher.example,1\nBÜCHER.example.,2":       `line 2 and line 3 both hold xn--bcher-kva.example but differ in the column "n"`,
	"acme\nshop\ndomain\n":                              `line 1: "acme"`,
	"domain\nacme\nname\nshop.example":                  `line 2: "acme"`,
	"sep=x\nname":                                       "not supported",
	"a.example\n\xef\xf0\xe8\xec\xe5\xf0.example":       "line 2: the file's encoding is ambiguous", // Windows-1251
	"b\x9fcher.example":                                 "encoding is ambiguous",                    // Mac Roman
	"B\x9fcher.example":                                 "encoding is ambiguous",
	"ma\xb3y.example":                                   "encoding is ambiguous", // Windows-1250
	"straÃŸe.example":                                   `looks like "straße.example"`,
	"PK\x03\x04" + strings.Repeat("workbook", 10):       "the workbook cannot be read",
	"\xd0\xcf\x11\xe0" + strings.Repeat("workbook", 10): ".xls workbook",
	"name\na.example\n#N/A":                             `line 3: "#N/A"`,
	"name,n\na.example,\"1\nb.example,2\"":              `line 2: a quote (") runs on into the row of "b.example"`,
	strings.Repeat("a.example,", 101):                   "more than 100 columns",
}

func TestRefused(t *testing.T) {
	for file, want := range refused {
		for _, form := range []string{file, encoded(file)} {
			if got, err := namelist.Decode(form); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, %v; want an error with %q", form, got, err, want)
			}
		}
	}
}

func numbered(count int) string {
	var file strings.Builder
	file.WriteString("name\n")
	for i := range count {
		fmt.Fprintf(&file, "n%d.example\n", i)
	}
	return file.String()
}

func TestRowLimit(t *testing.T) {
	if got, err := namelist.Decode(numbered(namelist.MaxRows)); len(got) != namelist.MaxRows {
		t.Errorf("at the limit: %d rows, %v", len(got), err)
	}
	if _, err := namelist.Decode(numbered(namelist.MaxRows + 1)); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("past the limit: %v", err)
	}
}

func TestLimitsBoundAllocation(t *testing.T) {
	wideHeader := "name"
	for i := range 99 {
		wideHeader += fmt.Sprint(",c", i)
	}
	for name, test := range map[string]struct {
		file     string
		maxBytes uint64
	}{
		"size":  {strings.Repeat("a", namelist.MaxSize+1), 1 << 20},
		"rows":  {strings.Repeat("a.b\n", namelist.MaxSize/4), 120 << 20},
		"cells": {wideHeader + "\n" + strings.Repeat("a.b\n", 20_000), 40 << 20},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := namelist.Decode(test.file)
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: %v", name, err)
		}
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > test.maxBytes {
			t.Errorf("%s: allocated %d bytes", name, allocated)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, test := range accepted {
		f.Add(test.file)
	}
	for file := range refused {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		got, err := namelist.Decode(file)
		if err != nil {
			return
		}
		seen := map[string]bool{}
		for _, row := range got {
			name := row[namelist.NameKey]
			if ascii, err := dnsname.ToASCII(name); ascii != name || err != nil || seen[name] {
				t.Fatalf("%q is repeated or not normalised (%v)", name, err)
			}
			seen[name] = true
			if !slices.Equal(slices.Sorted(maps.Keys(row)), slices.Sorted(maps.Keys(got[0]))) {
				t.Fatalf("%v and %v have different keys", row, got[0])
			}
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	file := numbered(10_000)
	for b.Loop() {
		if _, err := namelist.Decode(file); err != nil {
			b.Fatal(err)
		}
	}
}
