package provider

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
)

// tableCache reads each table once, although a state and a configuration pass through many calls.
type tableCache struct {
	mu     sync.Mutex
	tables map[tableKey]*portfolio.Table
}

type tableKey struct{ text, currency string }

func (c *tableCache) read(key tableKey) (*portfolio.Table, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if table, ok := c.tables[key]; ok {
		return table, nil
	}
	table, err := portfolio.ReadTable(key.text, key.currency)
	if err != nil {
		return nil, err
	}
	if c.tables == nil {
		c.tables = map[tableKey]*portfolio.Table{}
	}
	c.tables[key] = table
	return table, nil
}

// readTable returns an empty table beside an error.
func (r *portfolioResource) readTable(ctx context.Context, model portfolioModel, diags *diag.Diagnostics) *portfolio.Table {
	key := tableKey{text: model.Table.ValueString(), currency: defaultCurrency}
	if r.engine != nil {
		key.currency = r.engine.Account.Config.Currency
	}
	if limit := cmp.Or(capOf(ctx, model.MaxFee, diags), capOf(ctx, model.MaxTotalFee, diags)); limit != nil {
		key.currency = limit.Currency
	}
	table, err := r.tables.read(key)
	if err != nil {
		diags.AddAttributeError(path.Root("table"), "Table cannot be read", fmt.Sprintf("Nothing is filed, changed or removed, because the table cannot be read: %v.", err))
		return &portfolio.Table{}
	}
	return table
}

// tableFields returns the fields of a table that an override takes the place of.
func (m settingsModel) tableFields() []portfolio.Field {
	var fields []portfolio.Field
	add := func(value attr.Value, given ...portfolio.Field) {
		if !value.IsNull() {
			fields = append(fields, given...)
		}
	}
	add(m.Registrant, portfolio.Registrant)
	add(m.Contacts, portfolio.Roles...)
	add(m.Nameservers, portfolio.Nameservers)
	add(m.Period, portfolio.Period)
	add(m.MaxFee, portfolio.MaxFee, portfolio.Currency)
	add(m.IDNTable, portfolio.IDNTable)
	add(m.ApplicationInfo, portfolio.ApplicationInfo)
	return fields
}
