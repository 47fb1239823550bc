package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/namelist"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

// MaxNames is where Terraform's own time, which grows with the square of the names, passes some seconds for each command.
const MaxNames = 10_000

// Table is a list that has data for each name. It does not change once it is read.
type Table struct {
	// names has each once, in the table's order, whether or not its row is good.
	names []string
	rows  map[string]*row
	// bad has every row that cannot be used, in the table's order.
	bad []*row

	nameHeader string
	used       []column
	ignored    []namelist.Column
}

// row is what a table says of one name.
type row struct {
	line int
	// name is empty where it cannot be read.
	name      string
	typedName string
	// err says why the row cannot be used.
	err error
	// seconds are later rows for the same name.
	seconds               []*row
	isSecond              bool
	isShort, endsAbruptly bool

	// filled has the fields whose cells are not empty.
	filled          []Field
	registrant      string
	contacts        map[Field][]string
	nameservers     []string
	years           int
	maxFee          fee.Money
	idnTable        string
	applicationInfo string
	notice          launch.Notice
	extras          []report.Extra
}

func (r *row) has(field Field) bool { return slices.Contains(r.filled, field) }

// ReadTable fails only where no row can be trusted. currency is that of a max_fee that names none.
func ReadTable(input, currency string) (*Table, error) {
	list, err := namelist.Read(input)
	if err != nil && !errors.Is(err, namelist.ErrEmpty) {
		return nil, err
	}
	if list.NameHeader == "" && len(list.Columns) > 0 {
		return nil, errors.New(`it has several columns, and no header that is known; head the names with "Domain", so that the other columns can be found`)
	}
	t := &Table{rows: make(map[string]*row, len(list.Rows)), nameHeader: list.NameHeader}
	var ignored []int
	if t.used, ignored, err = sortColumns(list.Columns); err != nil {
		return nil, err
	}
	for _, i := range ignored {
		t.ignored = append(t.ignored, list.Columns[i])
	}
	for _, given := range list.Rows {
		r := &row{line: given.Line, name: given.Name, typedName: given.TypedName, isSecond: given.IsSecond, isShort: given.IsShort, endsAbruptly: given.EndsAbruptly}
		r.err = cmp.Or(given.Err, given.Doubt, r.read(t.used, given.Cells, currency))
		for _, i := range ignored {
			r.extras = append(r.extras, report.Extra{Column: list.Columns[i].Key, Value: given.Cells[i].Text})
		}
		t.add(r)
	}
	if len(t.names) > MaxNames {
		return nil, fmt.Errorf("it has %d names, and the limit is %d; split it so that a name never moves, as the page on portfolios shows", len(t.names), MaxNames)
	}
	return t, nil
}

func (t *Table) add(r *row) {
	if r.err != nil {
		t.bad = append(t.bad, r)
	}
	switch {
	case r.name == "":
	case r.isSecond:
		t.rows[r.name].seconds = append(t.rows[r.name].seconds, r)
	default:
		t.names, t.rows[r.name] = append(t.names, r.name), r
	}
}

// Names returns each name once, in the table's order. The caller must not change them.
func (t *Table) Names() []string { return t.names }

// rowOf is nil for a name that has none, and for a nil table.
func (t *Table) rowOf(name string) *row {
	if t == nil {
		return nil
	}
	return t.rows[name]
}

func (t *Table) hasColumn(field Field) bool {
	return slices.ContainsFunc(t.used, func(c column) bool { return c.field == field })
}

// read returns all that is wrong with the cells.
func (r *row) read(columns []column, cells []namelist.Cell, currency string) error {
	var faults, currencyMarks []string
	for _, c := range columns {
		cell := cells[c.index]
		if cell.Text == "" {
			continue
		}
		r.filled = append(r.filled, c.field)
		marks, err := r.readCell(c, cell)
		if err != nil {
			faults = append(faults, fmt.Sprintf("in the column %.60q, %v", c.Header, err))
		}
		currencyMarks = append(currencyMarks, marks...)
	}
	var err error
	if r.maxFee.Currency, err = currencyOf(currency, currencyMarks...); err != nil {
		faults = append(faults, "in its max_fee, "+err.Error())
	}
	hasNotice := r.has(NoticeID) || r.has(NoticeNotAfter) || r.has(NoticeAcceptedAt)
	if hasNotice && (!r.has(NoticeID) || !r.has(NoticeAcceptedAt)) {
		faults = append(faults, "its claims notice needs both an ID and a time of acceptance")
	}
	if len(faults) == 0 {
		return nil
	}
	return fmt.Errorf("line %d: %s", r.line, strings.Join(faults, ", and "))
}

// readCell returns what the cell and its header say of the currency.
func (r *row) readCell(c column, cell namelist.Cell) (currencyMarks []string, err error) {
	if namelist.IsFormulaError(cell.Text) {
		return nil, fmt.Errorf("%.60q is a formula's error", cell.Text)
	}
	switch c.field {
	case Registrant:
		r.registrant, err = readContactID(cell.Text)
	case Admin, Tech, Billing:
		if r.contacts == nil {
			r.contacts = map[Field][]string{}
		}
		r.contacts[c.field], err = readContactIDs(cell.Text)
	case Nameservers:
		var more []string
		more, err = readNameservers(cell.Text)
		r.nameservers = slices.Compact(slices.Sorted(slices.Values(append(r.nameservers, more...))))
	case Period:
		r.years, err = readYears(cell.Text)
	case MaxFee:
		var mark string
		r.maxFee, mark, err = readAmount(cell)
		currencyMarks = []string{mark, c.currency()}
	case Currency:
		currencyMarks = []string{cell.Text}
	case IDNTable:
		r.idnTable = cell.Text
	case ApplicationInfo:
		r.applicationInfo = cell.Text
	case NoticeID:
		r.notice.ID = cell.Text
	case NoticeNotAfter:
		r.notice.NotAfter, err = readTime(cell, c.unit)
	case NoticeAcceptedAt:
		r.notice.AcceptedAt, err = readTime(cell, c.unit)
	}
	return currencyMarks, err
}

var currencyInUnit = regexp.MustCompile(`US\$|\p{Sc}|\b[A-Z]{3}\b|^[a-z]{3}$`)

// currency is empty where the header's unit has none, as in "Max fee (optional)".
func (c column) currency() string {
	marks := slices.DeleteFunc(currencyInUnit.FindAllString(c.unit, -1), func(mark string) bool { return mark == "VAT" || mark == "net" })
	if len(marks) == 0 {
		return ""
	}
	return marks[0]
}

// HasCaps reports whether its rows depend on the currency that it was read with.
func (t *Table) HasCaps() bool { return t.hasColumn(MaxFee) }
