package sandbox

import (
	"cmp"
	"fmt"
)

const seededAuthInfo = "Seeded-auth-1nfo"

// seed fills in the account and history of an object that the operator adds.
func (r *Registry) seed(kind string, accountID *string, record *Record) error {
	*accountID = cmp.Or(*accountID, r.config.Accounts[0].ID)
	if _, err := r.account(*accountID); err != nil {
		return err
	}
	createdAt := record.CreatedAt
	*record = r.newRecord(kind, *accountID)
	if !createdAt.IsZero() {
		record.CreatedAt = createdAt
	}
	return nil
}

func (r *Registry) seedDomain(kind string, d Domain) (Domain, error) {
	d = d.clone()
	d.Years, d.AuthInfo = cmp.Or(d.Years, 1), cmp.Or(d.AuthInfo, seededAuthInfo)
	err := cmp.Or(r.checkDomainName(d.Name), d.checkSyntax(), r.dialect.checkPhase(d.Phase), r.seed(kind, &d.Account, &d.Record))
	return d, err
}

// SeedDomain registers a name with none of a create's rules, and no ledger
// entry. Only Name is needed. Account defaults to the first one, Phase to open
// and CreatedAt to now.
func (r *Registry) SeedDomain(d Domain) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.domains[d.Name] != nil {
		return fmt.Errorf("%s is already registered", d.Name)
	}
	d.Phase = cmp.Or(d.Phase, Open.ID())
	d, err := r.seedDomain("D", d)
	if err == nil {
		r.addDomain(d)
	}
	return err
}

// SeedApplication is SeedDomain for an application, whose ID it returns. Phase defaults to landrush.
func (r *Registry) SeedApplication(d Domain) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	d.Phase = cmp.Or(d.Phase, Landrush.ID())
	d, err := r.seedDomain("A", d)
	if err != nil {
		return "", err
	}
	a := r.addApplication(d)
	a.ServerTRID = "SEEDED-" + a.ID
	return a.ID, nil
}

// SeedContact is SeedDomain for a contact. Only ID is needed.
func (r *Registry) SeedContact(c Contact) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.contacts[c.ID] != nil {
		return fmt.Errorf("the contact %s exists", c.ID)
	}
	c = c.clone()
	c.Email, c.AuthInfo = cmp.Or(c.Email, "domains@brands.example"), cmp.Or(c.AuthInfo, seededAuthInfo)
	if len(c.PostalInfo) == 0 {
		c.PostalInfo = []PostalInfo{{Type: "int", Name: "Domain Administrator", City: "Exampleton", CountryCode: "US"}}
	}
	err := cmp.Or(c.checkSyntax(), r.seed("C", &c.Account, &c.Record))
	if err == nil {
		r.contacts[c.ID] = &c
	}
	return err
}

// SeedHost is SeedDomain for a host. Only Name is needed.
func (r *Registry) SeedHost(h Host) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.hosts[h.Name] != nil {
		return fmt.Errorf("the host %s exists", h.Name)
	}
	err := cmp.Or(h.checkSyntax(), r.seed("H", &h.Account, &h.Record))
	if err == nil {
		r.addHost(h.clone())
	}
	return err
}
