package filing_test

import (
	"testing"

	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

const wholeTable = "name,registrant,nameservers\nacme.example,other,ns1.acme.test\nb.example,other,\n"

func (w *workspace) tableOf(text string) resource {
	w.t.Helper()
	table, err := portfolio.ReadTable(text, "USD")
	w.must(err)
	r := applications(table.Names()...)
	r.Table = table
	return r
}

func TestDamagedTableNeitherWithdrawsANameNorGivesItAway(t *testing.T) {
	for warning, damaged := range map[string]string{
		"rows that cannot be read":     "name,registrant,nameservers\nacme example,other,ns1.acme.test\n",
		"has no rows":                  "name,registrant,nameservers\n",
		"the table has no rows":        "",
		"lost its registrant column":   "name,registrnat,nameservers\nacme.example,other,ns1.acme.test\nb.example,other,\nnew.example,other,\n",
		"lost its nameservers column":  "name,registrant\nacme.example,other\nb.example,other\n",
		"registrant cell, on line 2":   "name,registrant,nameservers\nacme.example,,ns1.acme.test\nb.example,other,\n",
		"a name may be in one of them": "name,registrant,nameservers\nacme.example,other,ns1.acme.test\n#N/D,other,\n",
		"cut off in its last line":     "registrant,nameservers,name\nother,ns1.acme.test,acme.example\nother,,b.exam",
		"cut off in its row":           "name,nameservers,registrant\nacme.example,ns1.acme.test,oth",
		"fewer cells than the header":  "name,customer,registrant,nameservers\nacme.example,Acme,other,ns1.acme.test\nb.example,other,owner\n",
		"two rows":                     "name,registrant,nameservers\nacme.example,owner,ns2.acme.test\nacme.example,other,ns1.acme.test\nb.example,other,\n",
	} {
		t.Run(warning, func(t *testing.T) {
			story(t, sandbox.Config{}, func(w *workspace) {
				w.file(w.tableOf(wholeTable).withNameserver(hosts[1]))
				// The second apply has the damaged table in its state.
				for range 2 {
					w.file(w.tableOf(damaged).withNameserver(hosts[1])).warns(warning)
				}
				w.replace().fails("Table is damaged")
				w.file(w.tableOf(wholeTable).withNameserver(hosts[1])).neverWarns("Portfolio")
				w.wantSent(sandbox.Create, 2)
				w.wantSent(sandbox.Update, 0)
				w.wantSent(sandbox.Delete, 0)
			})
		})
	}
}

func TestWholeTableChangesAndWithdrawsNames(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(w.tableOf(wholeTable))
		w.file(w.tableOf("name,registrant,nameservers\nacme.example,owner,ns1.acme.test\n")).warns("1 to change, 1 to withdraw")
		if application, _ := w.Application(w.id(acme)); application.Registrant != "owner" {
			t.Errorf("the registrant is %s", application.Registrant)
		}
		w.wantSent(sandbox.Delete, 1)
	})
}

func TestMaxWithdrawalsStopsThePlan(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.file(applications(acme, "b.example", "c.example"))
		shorter := applications(acme)
		shorter.MaxWithdrawals = new(int64(1))
		w.config[this] = shorter
		w.apply().fails("would give up 2 names", "b.example, c.example")
		w.wantSent(sandbox.Delete, 0)
		shorter.MaxWithdrawals = new(int64(2))
		w.file(shorter)
		w.wantSent(sandbox.Delete, 2)
	})
}

func TestTakenNameGetsAdviceThatFitsAPortfolio(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		w.must(w.SeedDomain(sandbox.Domain{Name: acme, Registrant: "other"}))
		w.config[this] = domains(acme)
		w.plan().warns(`adopt = { "acme.example" = "" }`).neverWarns("terraform import")
	})
}

func TestCustomerOfAnOverrideOutlastsAnUnreadableRow(t *testing.T) {
	story(t, sandbox.Config{}, func(w *workspace) {
		overridden, terms := applications(acme), portfolio.Terms{Overridden: []portfolio.Field{portfolio.Registrant}}
		terms.Wanted.Registrant = "other"
		overridden.Overrides = map[string]portfolio.Terms{acme: terms}
		w.file(overridden)
		w.file(w.tableOf("name,registrant\nacme example,other\n"))
		w.file(w.tableOf("name,registrant\nacme.example,\n")).warns("registrant cell")
		w.wantSent(sandbox.Update, 0)
	})
}
