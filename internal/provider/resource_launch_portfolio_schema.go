package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/portfolio"
)

type portfolioModel struct {
	Kind           types.String `tfsdk:"kind"`
	Names          types.List   `tfsdk:"names"`
	Table          types.String `tfsdk:"table"`
	MaxWithdrawals types.Int64  `tfsdk:"max_withdrawals"`
	Notices        types.Map    `tfsdk:"notices"`
	Overrides      types.Map    `tfsdk:"overrides"`
	Adopt          types.Map    `tfsdk:"adopt"`
	MaxTotalFee    types.Object `tfsdk:"max_total_fee"`
	submissionModel
	settingsModel

	ApplicationIDs types.Map    `tfsdk:"application_ids"`
	Statuses       types.Map    `tfsdk:"statuses"`
	Unconfirmed    types.Map    `tfsdk:"unconfirmed"`
	Failures       types.Map    `tfsdk:"failures"`
	Reasons        types.Map    `tfsdk:"reasons"`
	Drift          types.Map    `tfsdk:"drift"`
	Fees           types.Map    `tfsdk:"fees"`
	TotalFees      types.Map    `tfsdk:"total_fees"`
	ReportData     types.String `tfsdk:"report_data"`
	EarlierFilings types.Map    `tfsdk:"earlier_filings"`

	JournalCheckpoint types.String `tfsdk:"journal_checkpoint"`
}

func portfolioSchema(ctx context.Context) schema.Schema {
	byName := func(description string) schema.MapAttribute {
		return schema.MapAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description + " The keys are the names in their ASCII form."}
	}
	keyedByName := []validator.Map{mapvalidator.NoNullValues(), mapvalidator.KeysAre(isDomainName)}
	return schema.Schema{
		MarkdownDescription: "Many names, filed as one resource and in list order. Adding a name files it, removing one withdraws it, and one name's refusal never stops the rest. " +
			"Each name is filed at most once, as by `epp_launch_application` or `epp_domain`.",
		Attributes: merge(settingsAttributes(false), submissionAttributes(ctx, "Each name gets the one that covers it."), attributes{
			"kind": optionalString("What to file: `application` (the default), or `registration` in a first-come phase.",
				stringvalidator.OneOf(string(launch.KindApplication), string(launch.KindRegistration))),
			"names": schema.ListAttribute{
				Optional: true, ElementType: types.StringType, Validators: []validator.List{nameList{most: portfolio.MaxNames}},
				MarkdownDescription: "The names, most wanted first; at most 10,000. Reordering, respelling or repeating a name sends nothing. Give this or `table`.",
			},
			"table": optionalString("The names with data for each, as `file()` of a CSV file, or `filebase64()` of an `.xlsx` workbook or of CSV in any encoding; at most 10,000. "+
				"An empty cell takes the portfolio's value, and `overrides` wins over both. It is kept in state, so it must hold no secret. "+
				"[Portfolios](../guides/portfolios.md#columns) lists the columns.", stringvalidator.ExactlyOneOf(path.MatchRoot("names"))),
			"max_withdrawals": schema.Int64Attribute{
				Optional: true, Validators: []validator.Int64{int64validator.AtLeast(0)},
				MarkdownDescription: "The most names that one apply may withdraw or delete because they have left the list. A plan with more fails. It does not limit a destroy.",
			},
			"notices": schema.MapAttribute{
				Optional: true, ElementType: types.ListType{ElemType: types.MapType{ElemType: types.StringType}},
				Validators: append(keyedByName, mapvalidator.ValueListsAre(listvalidator.NoNullValues(), listvalidator.ValueMapsAre(noticeFields{}))),
				MarkdownDescription: "The accepted claims notices, as a list for each name. A notice has `id`, `not_after` and `accepted_at`, and may have `validator_id` and `source`, " +
					"as in `epp_domain`." + readWhenFiling,
			},
			"overrides": schema.MapNestedAttribute{
				Optional: true, NestedObject: schema.NestedAttributeObject{Attributes: settingsAttributes(false)}, Validators: keyedByName,
				MarkdownDescription: "Settings for single names. Each argument that is set replaces the portfolio's for that name.",
			},
			"adopt": schema.MapAttribute{
				Optional: true, ElementType: types.StringType, Validators: keyedByName,
				MarkdownDescription: "Filings that exist already, to take over instead of filing: name => application ID, or `\"\"` for a registered domain. " +
					"For an application in another phase, give its whole import ID. Each name must be in the list too.",
			},
			"max_total_fee": capAttribute("The most that all of the portfolio's creates may cost, unconfirmed, rejected and withdrawn ones included. " +
				"Names are taken in list order. One that does not fit, or has no stated price, goes to `failures`. Renewals do not count."),
			"fees":            byName("What each name has cost, renewals included. A name that has left the list stays here, and one with no stated price is left out."),
			"total_fees":      schema.MapAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "The sum of `fees`, by currency."},
			"report_data":     computedString("What `provider::epp::report` reads, in a packed form that is not meant for people."),
			"application_ids": byName("The application ID of each name that has one."),
			"statuses":        byName("The status of each filed name: " + statusValues + "."),
			"unconfirmed":     byName("The client transaction ID of each `unconfirmed` name."),
			"failures": schema.MapAttribute{
				Computed: true, ElementType: types.StringType,
				MarkdownDescription: "Why a name is not filed, by its ASCII form. The next apply tries it again. A bad row of `table` with no name of its own is under `line 12` and so on.",
			},
			"reasons":         byName("The registry's explanation of a name's status, where it gave one."),
			"drift":           byName("What the next apply would set, add (+), remove (-) or renew at the registry for a name."),
			"earlier_filings": byName("Set for each name of which the last plan to file names found an earlier filing. " + earlierFilingUse),

			checkpointName: checkpointAttribute(),
		}),
	}
}
