package registry

import (
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// DomainData is registration data. Where it says what is wanted, an empty Registrant
// or a nil list is not managed, and an empty list that is not nil means none.
// Its JSON form is kept in Terraform's private state: add fields, and never rename one.
type DomainData struct {
	Registrant     string                    `json:"registrant,omitempty"`
	Contacts       []eppclient.DomainContact `json:"contacts,omitempty"`
	Nameservers    []string                  `json:"nameservers,omitempty"`
	DSRecords      []eppclient.DSRecord      `json:"ds_records,omitempty"`
	ClientStatuses []string                  `json:"client_statuses,omitempty"`
}

// WantedDomain is what an application or a domain should be, from its create onward.
type WantedDomain struct {
	DomainData
	// AuthInfo may be empty; see Account.AuthInfoOr.
	AuthInfo string
	// Allocate takes the name once it is won, where the dialect leaves that to the registrar.
	Allocate bool
}

// Difference is the update that turns what the registry holds into what is wanted.
type Difference struct {
	// Registrant is empty if it stays.
	Registrant string
	Add        eppclient.DomainLinks
	Remove     eppclient.DomainLinks
	Statuses   eppclient.StatusChange
}

// Differ compares the arguments that wanted manages.
func Differ(held, wanted DomainData) Difference {
	var d Difference
	// Some registries change the case of contact IDs.
	if !strings.EqualFold(held.Registrant, wanted.Registrant) {
		d.Registrant = wanted.Registrant
	}
	d.Add.Contacts, d.Remove.Contacts = changesFunc(held.Contacts, wanted.Contacts, func(a, b eppclient.DomainContact) bool {
		return a.Role == b.Role && strings.EqualFold(a.ID, b.ID)
	})
	d.Add.Nameservers, d.Remove.Nameservers = changes(held.Nameservers, wanted.Nameservers)
	d.Add.DSRecords, d.Remove.DSRecords = changes(held.DSRecords, wanted.DSRecords)
	d.Statuses.Add, d.Statuses.Remove = changes(held.ClientStatuses, wanted.ClientStatuses)
	return d
}

func changes[T comparable](held, wanted []T) (add, remove []T) {
	return changesFunc(held, wanted, func(a, b T) bool { return a == b })
}

// changesFunc compares two lists as sets. A nil wanted is not managed.
func changesFunc[T any](held, wanted []T, same func(a, b T) bool) (add, remove []T) {
	if wanted == nil {
		return nil, nil
	}
	missing := func(from, items []T) (absent []T) {
		for _, item := range items {
			isItem := func(other T) bool { return same(item, other) }
			if !slices.ContainsFunc(from, isItem) && !slices.ContainsFunc(absent, isItem) {
				absent = append(absent, item)
			}
		}
		return absent
	}
	return missing(held, wanted), missing(wanted, held)
}

// ChangesContacts and the methods like it report whether one argument differs.
func (d Difference) ChangesContacts() bool { return len(d.Add.Contacts)+len(d.Remove.Contacts) > 0 }

// ChangesNameservers is like ChangesContacts.
func (d Difference) ChangesNameservers() bool {
	return len(d.Add.Nameservers)+len(d.Remove.Nameservers) > 0
}

// ChangesDSRecords is like ChangesContacts.
func (d Difference) ChangesDSRecords() bool { return len(d.Add.DSRecords)+len(d.Remove.DSRecords) > 0 }

// ChangesStatuses is like ChangesContacts.
func (d Difference) ChangesStatuses() bool { return !d.Statuses.Empty() }

func (d Difference) changesData() bool {
	return d.Registrant != "" || d.ChangesContacts() || d.ChangesNameservers() || d.ChangesDSRecords()
}

// Empty reports whether there is nothing to send.
func (d Difference) Empty() bool { return !d.changesData() && !d.ChangesStatuses() }

// String lists what the update sets, adds (+) and removes (-).
func (d Difference) String() string {
	var parts []string
	if d.Registrant != "" {
		parts = append(parts, "registrant: "+d.Registrant)
	}
	parts = describe(parts, "contacts", d.Add.Contacts, d.Remove.Contacts, func(c eppclient.DomainContact) string { return c.Role + ":" + c.ID })
	parts = describe(parts, "nameservers", d.Add.Nameservers, d.Remove.Nameservers, asIs)
	parts = describe(parts, "ds_records", d.Add.DSRecords, d.Remove.DSRecords, func(r eppclient.DSRecord) string { return fmt.Sprint(r.KeyTag) })
	parts = describe(parts, "client_statuses", d.Statuses.Add, d.Statuses.Remove, asIs)
	return strings.Join(parts, "; ")
}

func describe[T any](parts []string, attribute string, add, remove []T, text func(T) string) []string {
	if len(add)+len(remove) == 0 {
		return parts
	}
	words := []string{attribute + ":"}
	for _, item := range add {
		words = append(words, "+"+text(item))
	}
	for _, item := range remove {
		words = append(words, "-"+text(item))
	}
	return append(parts, strings.Join(words, " "))
}

// DomainChange is a domain or an application as it was just read, and what it should become.
type DomainChange struct {
	Name string
	// Statuses are all that it has.
	Statuses     []string
	Held, Wanted DomainData
	// AuthInfo is empty if it stays as it is.
	AuthInfo string
	// Extension aims the update at an application. Without one it goes to the domain.
	Extension []xmltree.Element
}

// DomainUpdate builds the update for a change.
func (a *Account) DomainUpdate(change DomainChange, writes Writes) Update {
	difference := writes.Drift(change.Held, change.Wanted)
	return Update{
		shown: Shown{Fields: change.Held.Fields(), Statuses: change.Statuses}, wanted: change.Wanted.Fields(),
		wantedStatuses: change.Wanted.ClientStatuses, statuses: difference.Statuses,
		changesData: difference.changesData() || change.AuthInfo != "", changesAuthInfo: change.AuthInfo != "",
		command: func(statuses eppclient.StatusChange, withData bool) eppclient.Command {
			update := eppclient.DomainUpdate{Name: change.Name, Statuses: statuses, NameserverModel: a.Config.NameserverModel}
			if withData {
				update.Add, update.Remove = difference.Add, difference.Remove
				update.Registrant, update.AuthInfo = difference.Registrant, change.AuthInfo
			}
			return update.Command().With(change.Extension...)
		},
	}
}

const (
	fieldRegistrant  Field = "registrant"
	fieldContacts    Field = "contacts"
	fieldNameservers Field = "nameservers"
	fieldDSRecords   Field = "ds_records"
)

// Fields leaves out what is not managed.
func (d DomainData) Fields() Fields {
	fields := Fields{}
	if d.Registrant != "" {
		fields[fieldRegistrant] = strings.ToLower(d.Registrant)
	}
	putSet(fields, fieldContacts, d.Contacts, func(c eppclient.DomainContact) string { return c.Role + ":" + strings.ToLower(c.ID) })
	putSet(fields, fieldNameservers, d.Nameservers, asIs)
	putSet(fields, fieldDSRecords, d.DSRecords, func(r eppclient.DSRecord) string {
		return fmt.Sprint(r.KeyTag, r.Algorithm, r.DigestType, " ", r.Digest)
	})
	putSet(fields, fieldStatuses, d.ClientStatuses, asIs)
	return fields
}

// Drift is Differ, less what the registry is known to store otherwise, and with a lock that is owed.
func (w Writes) Drift(held, wanted DomainData) Difference {
	if len(w.Variances) > 0 {
		heldFields, wantedFields := held.Fields(), wanted.Fields()
		isExplained := func(field Field) bool { return w.explains(field, heldFields, wantedFields) }
		takeIf(isExplained(fieldRegistrant), &wanted.Registrant, held.Registrant)
		takeIf(isExplained(fieldContacts), &wanted.Contacts, held.Contacts)
		takeIf(isExplained(fieldNameservers), &wanted.Nameservers, held.Nameservers)
		takeIf(isExplained(fieldDSRecords), &wanted.DSRecords, held.DSRecords)
		takeIf(isExplained(fieldStatuses), &wanted.ClientStatuses, held.ClientStatuses)
	}
	difference := Differ(held, wanted)
	if w.OwesLock && wanted.ClientStatuses == nil && !slices.Contains(held.ClientStatuses, updateLock) {
		difference.Statuses.Add = []string{updateLock}
	}
	return difference
}

func takeIf[T any](condition bool, into *T, value T) {
	if condition {
		*into = value
	}
}
