package main

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// table is a listing. No listing has a column for a secret.
type table struct {
	columns []string
	rows    [][]string
}

var listings = map[string]func(*sandbox.Registry) table{
	"applications": func(r *sandbox.Registry) table {
		return tabulate(r.Applications(), "id name account phase status registrant nameservers", func(a sandbox.Application) []string {
			var words []string
			for _, status := range a.LaunchStatuses {
				words = append(words, strings.TrimSuffix(status.Value+":"+status.Name, ":"))
			}
			return []string{a.ID, a.Name, a.Account, a.Phase.String(), commas(words), a.Registrant, commas(a.Nameservers)}
		})
	},
	"domains": func(r *sandbox.Registry) table {
		return tabulate(r.Domains(), "name account phase registrant nameservers statuses expires_at", func(d sandbox.Domain) []string {
			return []string{d.Name, d.Account, d.Phase.String(), d.Registrant, commas(d.Nameservers), commas(d.Statuses), d.ExpiresAt.Format(time.DateOnly)}
		})
	},
	"contacts": func(r *sandbox.Registry) table {
		return tabulate(r.Contacts(), "id account name email statuses", func(c sandbox.Contact) []string {
			return []string{c.ID, c.Account, c.PostalInfo[0].Name, c.Email, commas(c.Statuses)}
		})
	},
	"hosts": func(r *sandbox.Registry) table {
		return tabulate(r.Hosts(), "name account addresses statuses", func(h sandbox.Host) []string {
			return []string{h.Name, h.Account, commas(h.Addresses), commas(h.Statuses)}
		})
	},
	"ledger": func(r *sandbox.Registry) table {
		columns := "at event by account name phase registrant application_id client_transaction_id fee currency message_id"
		return tabulate(r.Ledger(), columns, func(e sandbox.Entry) []string {
			by := "registrar"
			if e.ByOperator {
				by = "operator"
			}
			return []string{
				wire.FormatTime(e.At), string(e.Event), by, e.Account, e.Name, e.Phase.String(),
				e.Registrant, e.ApplicationID, e.ClientTRID, e.Fee, e.Currency, e.MessageID,
			}
		})
	},
	"commands": func(r *sandbox.Registry) table {
		return tabulate(r.Commands(), "at session account command object name client_transaction_id code fault", func(c sandbox.Command) []string {
			return []string{
				c.At.UTC().Format("2006-01-02T15:04:05.000000Z"), strconv.Itoa(c.Session), c.Account, string(c.Verb),
				string(c.Object), c.Name, c.ClientTRID, strconv.Itoa(c.Code), string(c.Fault),
			}
		})
	},
	"messages": func(r *sandbox.Registry) table {
		t := table{columns: strings.Fields("id account at name application_id text")}
		for _, account := range r.Config().Accounts {
			for _, m := range r.Messages(account.ID) {
				t.rows = append(t.rows, []string{m.ID, account.ID, wire.FormatTime(m.QueuedAt), m.Name, m.ApplicationID, m.Text})
			}
		}
		return t
	},
	"faults": func(r *sandbox.Registry) table {
		return tabulate(r.Faults(), "kind command object name skip count launch", func(f sandbox.Fault) []string {
			return []string{
				string(f.Kind), string(f.Verb), string(f.Object), f.Name,
				strconv.Itoa(f.Skip), strconv.Itoa(f.Count), string(f.Launch),
			}
		})
	},
	"sessions": func(r *sandbox.Registry) table {
		return tabulate([]sandbox.Stats{r.Stats()}, "connections logins failed_logins logouts open peak", func(s sandbox.Stats) []string {
			return numbers(s.Connections, s.Logins, s.FailedLogins, s.Logouts, s.OpenSessions, s.PeakSessions)
		})
	},
}

var listingNames = strings.Join(slices.Sorted(maps.Keys(listings)), ", ")

var listCommand = subcommand{
	syntax{
		name: "list", arguments: "[WHAT]", most: 1, summary: "List what the registry holds, or its ledger",
		details: "WHAT is one of " + listingNames + ".\nThe default is applications.",
	},
	func(flags *flag.FlagSet, op *operator) action {
		asJSON := flags.Bool("json", false, "print a JSON array of objects, with a string for each column")
		return func(args []string) error {
			what := append(args, "applications")[0]
			listing := listings[what]
			switch {
			case listing == nil:
				return fmt.Errorf("there is no list of %q: use one of %s", what, listingNames)
			case *asJSON:
				return listing(op.Registry).writeJSON(op.out)
			}
			return listing(op.Registry).writeText(op.out)
		}
	},
}

func tabulate[T any](items []T, columns string, row func(T) []string) table {
	t := table{columns: strings.Fields(columns)}
	for _, item := range items {
		t.rows = append(t.rows, row(item))
	}
	return t
}

func commas(items []string) string { return strings.Join(items, ",") }

func numbers(values ...int) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = strconv.Itoa(value)
	}
	return texts
}

func (t table) writeText(w io.Writer) error {
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(aligned, strings.ToUpper(strings.Join(t.columns, "\t")))
	for _, row := range t.rows {
		for i, cell := range row {
			row[i] = cmp.Or(strings.Join(strings.Fields(cell), " "), "-")
		}
		fmt.Fprintln(aligned, strings.Join(row, "\t"))
	}
	return aligned.Flush()
}

func (t table) writeJSON(w io.Writer) error {
	objects := make([]map[string]string, len(t.rows))
	for i, row := range t.rows {
		objects[i] = map[string]string{}
		for j, column := range t.columns {
			objects[i][column] = row[j]
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(objects)
}
