package provider

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/report"
)

type reportFunction struct{}

func newReport() function.Function { return reportFunction{} }

func (reportFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "report"
}

func (reportFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Report on filings, as CSV",
		MarkdownDescription: "Returns CSV with a row for each name: `name`, `unicode_name`, `phase`, `status`, `application_id`, `registrant`, `fee`, `currency`, " +
			"`created_at`, `expires_at`, `reason` and `next_step`. `fee` is all that the name has cost, renewals included. " +
			"A portfolio's name that is not filed has the status `failed`, and one that cost money and has left its list has `removed`. " +
			"The columns of a `table` that the portfolio ignores follow the others.\n\n" +
			"The text starts with a byte-order mark, which tells a spreadsheet that it is UTF-8. A cell that could be taken for a formula gets an apostrophe in front.",
		Parameters: []function.Parameter{function.DynamicParameter{
			Name: "resources",
			MarkdownDescription: "A list of whole `epp_launch_application`, `epp_domain` and `epp_launch_portfolio` resources, from any provider configurations. " +
				"A resource with `count` or `for_each` may be given as it is.",
		}},
		Return: function.StringReturn{},
	}
}

func (reportFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var resources types.Dynamic
	if resp.Error = req.Arguments.Get(ctx, &resources); resp.Error != nil {
		return
	}
	rows, err := rowsIn(resources.UnderlyingValue(), "resources")
	if err != nil {
		resp.Error = function.NewArgumentFuncError(0, err.Error())
		return
	}
	resp.Error = resp.Result.Set(ctx, report.CSV(rows))
}

// rowsIn looks for resources in collections of any depth. at names the value in an error.
func rowsIn(value attr.Value, at string) ([]report.Row, error) {
	if value == nil || value.IsNull() {
		return nil, nil
	}
	var members map[string]attr.Value
	var keys []string
	switch value := value.(type) {
	case types.Dynamic:
		return rowsIn(value.UnderlyingValue(), at)
	case interface{ Elements() []attr.Value }:
		members = map[string]attr.Value{}
		for i, element := range value.Elements() {
			members[strconv.Itoa(i)], keys = element, append(keys, strconv.Itoa(i))
		}
	case types.Map:
		members = value.Elements()
		keys = slices.Sorted(maps.Keys(members))
	case types.Object:
		members = value.Attributes()
		if rows, isResource, err := resourceValue(members).rows(at); isResource {
			return rows, err
		}
		keys = slices.Sorted(maps.Keys(members))
	default:
		return nil, fmt.Errorf("%s is not an epp_launch_application, epp_domain or epp_launch_portfolio; pass whole resources, as in report([epp_domain.shop])", at)
	}
	var rows []report.Row
	for _, key := range keys {
		more, err := rowsIn(members[key], fmt.Sprintf("%s[%s]", at, key))
		if err != nil {
			return nil, err
		}
		rows = append(rows, more...)
	}
	return rows, nil
}

// resourceValue is the attributes of an object that may be a resource.
type resourceValue map[string]attr.Value

func (v resourceValue) has(name string) bool {
	_, isText := v[name].(types.String)
	return isText
}

func (v resourceValue) text(name string) string {
	text, _ := v[name].(types.String)
	return text.ValueString()
}

func (v resourceValue) rows(at string) (rows []report.Row, isResource bool, err error) {
	switch {
	case v.has("ascii_name") && v.has("status"):
		return []report.Row{v.filingRow()}, true, nil
	case !v.has("report_data"):
		return nil, false, nil
	}
	if rows, err = report.Unpack(v.text("report_data")); err != nil {
		return nil, true, fmt.Errorf("the report_data of the portfolio at %s cannot be read; run again without -refresh=false, which renews it", at)
	}
	return rows, true, nil
}

func (v resourceValue) filingRow() report.Row {
	var charges []fee.Money
	for _, name := range []string{"fee", "renewal_fee"} {
		if charged, isStated := fee.ReadMoney(v.object(name).text("amount"), v.object(name).text("currency")); isStated {
			charges = append(charges, charged)
		}
	}
	var reasons []string
	statuses, _ := v["registry_statuses"].(types.List)
	for _, status := range statuses.Elements() {
		if reason := attributesIn(status).text("reason"); reason != "" {
			reasons = append(reasons, reason)
		}
	}
	domainStatuses, _ := v["domain_statuses"].(types.Set)
	createdAt, _ := parseDate(v.text("created_at"))
	expiresAt, _ := parseDate(v.text("expires_at"))
	row := report.Row{
		Name: v.text("ascii_name"), Phase: cmp.Or(launch.Phase{Value: v.text("phase"), Name: v.text("phase_name")}.String(), v.text("registry_phase")),
		Status: v.text("status"), ApplicationID: v.text("application_id"), Registrant: v.text("registrant"),
		CreatedAt: createdAt, ExpiresAt: expiresAt, Reason: strings.Join(reasons, "; "),
		ClientTransactionID: v.text("client_transaction_id"),
		IsBeingDeleted:      slices.ContainsFunc(domainStatuses.Elements(), types.StringValue("pendingDelete").Equal),
	}
	if sum, isStated := fee.Sum(charges); isStated {
		row.Fee, row.Currency = sum.AmountText(), sum.Currency
	}
	return row
}

func (v resourceValue) object(name string) resourceValue { return attributesIn(v[name]) }

func attributesIn(value attr.Value) resourceValue {
	object, _ := value.(types.Object)
	return object.Attributes()
}
