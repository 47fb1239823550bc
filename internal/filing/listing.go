package filing

import (
	"maps"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

// Filter picks filings from the journal. A zero part picks all.
type Filter struct {
	Phase      lifecycle.Phase
	Registrant string
	Names      []string
}

// Standing is where the journal last saw a filing.
type Standing string

// The standings.
const (
	StandingUnconfirmed Standing = "unconfirmed"
	StandingFiled       Standing = "filed"
	StandingRegistered  Standing = "registered"
	StandingMissing     Standing = "missing"
	StandingRejected    Standing = "rejected"
	StandingEnded       Standing = "ended"
)

// Listed is a filing in the journal.
type Listed struct {
	Filing
	Standing Standing
}

func (l Listed) isLive() bool { return l.Standing != StandingRejected && l.Standing != StandingEnded }

// Listing is what the journal has of some filings.
type Listing struct {
	// Filings are sorted by name, and then by age.
	Filings []Listed
	// Adoptions and ImportIDs have each name with one live filing, unless that is unconfirmed or missing.
	Adoptions, ImportIDs map[string]string
	// Question asks the registry about those that are unconfirmed. It is empty if none is.
	Question string
}

// List reads the journal alone, and asks the registry nothing.
func (e *Engine) List(filter Filter) (Listing, problem.List) {
	err := e.takeOverJournals()
	var all map[string][]journal.Entry
	if err == nil {
		all, err = e.journal.All()
	}
	if err != nil {
		return Listing{}, problem.List{problem.New("", "Cannot read the journal", "The filings cannot be listed, because %v.", err)}
	}
	names := filter.Names
	if names == nil {
		names = slices.Collect(maps.Keys(all))
	}

	listing := Listing{Adoptions: map[string]string{}, ImportIDs: map[string]string{}}
	var found problem.Digest
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		filings := e.listed(all[name], filter.identityOf(name))
		listing.Filings = append(listing.Filings, filings...)
		live := slices.DeleteFunc(slices.Clone(filings), func(l Listed) bool { return !l.isLive() })
		if len(live) == 1 && live[0].Standing != StandingUnconfirmed && live[0].Standing != StandingMissing {
			listing.Adoptions[name], listing.ImportIDs[name] = live[0].adoption(), live[0].ImportID()
		} else {
			found.Add(name, explainLeftOut(filings, live))
		}
	}
	listing.Question = e.questionAbout(listing.Filings)
	return listing, found.Problems()
}

func (f Filter) identityOf(name string) lifecycle.Identity {
	return lifecycle.Identity{Name: name, Phase: f.Phase, Registrant: f.Registrant, PhaseUnknown: f.Phase == lifecycle.Phase{}, RegistrantUnknown: f.Registrant == ""}
}

// listed has each filing once, though an import with no journal at hand gives it a second entry.
func (e *Engine) listed(entries []journal.Entry, wanted lifecycle.Identity) []Listed {
	var filings []Listed
	for _, entry := range entries {
		listed := e.withStanding(entry)
		i := slices.IndexFunc(filings, func(other Listed) bool {
			return other.IsSame(listed.Filing.Filing) && other.isLive() == listed.isLive()
		})
		if i < 0 && listed.Duplicates(wanted) {
			filings = append(filings, listed)
		}
	}
	return filings
}

// withStanding takes the user's word on an unconfirmed filing. An adoption checks it at the registry.
func (e *Engine) withStanding(entry journal.Entry) Listed {
	listed := Listed{Filing: e.fromEntry(entry), Standing: StandingFiled}
	switch word := e.config.ResolvedFilings[entry.ID]; {
	case entry.Rejected || word == lifecycle.WordRejected:
		listed.Standing = StandingRejected
	case !entry.Live() || entry.State == journal.Sent && word == lifecycle.WordNotFiled:
		listed.Standing = StandingEnded
	case entry.Absent && entry.State == journal.Filed:
		listed.Standing = StandingMissing
	case entry.Registered:
		listed.Standing = StandingRegistered
	case entry.State == journal.Sent && word == "":
		listed.Standing = StandingUnconfirmed
	case entry.State == journal.Sent:
		listed.ApplicationID = word
	}
	return listed
}

// adoption is the filing's value in a portfolio's adopt.
func (f Filing) adoption() string {
	switch {
	case f.ImportID() == f.Name:
		return ""
	case f.RegistryPhase != f.Phase:
		return f.ImportID()
	}
	return f.ApplicationID
}

// Records returns a header and a row for each filing.
func (l Listing) Records() [][]string {
	records := [][]string{{"name", "phase", "registrant", "standing", "application_id", "import_id", "client_transaction_id", "sent_at", "fee", "currency"}}
	for _, f := range l.Filings {
		var importID, sentAt string
		if f.Standing != StandingUnconfirmed {
			importID = f.ImportID()
		}
		if !f.SentAt.IsZero() {
			sentAt = f.SentAt.UTC().Format(time.RFC3339)
		}
		records = append(records, []string{
			f.Name, f.Phase.String(), f.Registrant, string(f.Standing), f.ApplicationID, importID, f.ClientTransactionID(), sentAt, f.FeeAmount, f.FeeCurrency,
		})
	}
	return records
}
