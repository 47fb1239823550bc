package portfolio

import (
	"cmp"
	"maps"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
)

// Record is what a portfolio keeps from one run to the next.
type Record struct {
	Held Holdings
	Past PastFilings
}

// NewRecord returns that of a portfolio that has filed nothing.
func NewRecord() Record { return Record{Held: Holdings{}, Past: PastFilings{}} }

// Holding is what a portfolio keeps for one name. Its JSON form is kept in
// Terraform's private state: add fields, and never rename one.
type Holding struct {
	Filing filing.Filing `json:"filing"`
	// Policy is the one that the name's override last had.
	Policy          lifecycle.Policy `json:"deletion_policy,omitempty"`
	AuthInfoVersion *int64           `json:"auth_info_wo_version,omitempty"`
	// RowFields are those that the name's row in the table last had a value for.
	RowFields []Field `json:"row_fields,omitempty"`
}

// Holdings are keyed by name.
type Holdings map[string]Holding

// Names returns the names in alphabetical order.
func (h Holdings) Names() []string { return slices.Sorted(maps.Keys(h)) }

// Put keeps a filing, with the settings that its name had.
func (h Holdings) Put(f filing.Filing) {
	held := h[f.Name]
	held.Filing = f
	h[f.Name] = held
}

// PastFiling is one that may have cost money and has left the portfolio. Its JSON form is kept as a Holding's is.
type PastFiling struct {
	Name          string `json:"name"`
	Phase         string `json:"phase,omitempty"`
	Registrant    string `json:"registrant,omitempty"`
	ApplicationID string `json:"application_id,omitempty"`
	filing.Cost
}

// PastFilings are keyed by the filing's ID.
type PastFilings map[string]PastFiling

// keep puts a result's filing in the place of the name's, or forgets the name if it has none.
func (r Record) keep(name string, result filing.Result) {
	old, wasHeld := r.Held[name]
	if result.Filing == nil {
		delete(r.Held, name)
		r.retire(*cmp.Or(result.Dropped, &old.Filing))
		return
	}
	if wasHeld && old.Filing.ID != result.Filing.ID {
		r.retire(old.Filing)
	}
	r.Held.Put(*result.Filing)
	// A filing that has come back must not be counted twice.
	delete(r.Past, result.Filing.ID)
}

func (r Record) retire(f filing.Filing) {
	if cost := f.Cost(); len(cost.Charges()) > 0 || cost.IsIncomplete {
		r.Past[f.ID] = PastFiling{Name: f.Name, Phase: f.Phase.String(), Registrant: f.Registrant, ApplicationID: f.ApplicationID, Cost: cost}
	}
}

// spent returns what each create has cost, by the filing's ID.
func (r Record) spent() map[string]fee.Money {
	spent := map[string]fee.Money{}
	for id, past := range r.Past {
		if past.Create != nil {
			spent[id] = *past.Create
		}
	}
	for _, holding := range r.Held {
		if charged := holding.Filing.Cost().Create; charged != nil {
			spent[holding.Filing.ID] = *charged
		}
	}
	return spent
}

func (r Record) pastByName() map[string][]PastFiling {
	byName := map[string][]PastFiling{}
	for _, id := range slices.Sorted(maps.Keys(r.Past)) {
		past := r.Past[id]
		byName[past.Name] = append(byName[past.Name], past)
	}
	return byName
}

// charges returns all that each name has cost, with those of the filing that is held last.
func (r Record) charges() map[string][]fee.Money {
	charges := map[string][]fee.Money{}
	for _, id := range slices.Sorted(maps.Keys(r.Past)) {
		past := r.Past[id]
		charges[past.Name] = append(charges[past.Name], past.Charges()...)
	}
	for name, holding := range r.Held {
		charges[name] = append(charges[name], holding.Filing.Cost().Charges()...)
	}
	return charges
}
