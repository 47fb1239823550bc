package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

type claimsNoticeDataSource struct{ accountDataSource }

type claimsNoticeModel struct {
	Name      string             `tfsdk:"name"`
	ID        types.String       `tfsdk:"id"`
	NotBefore types.String       `tfsdk:"not_before"`
	NotAfter  types.String       `tfsdk:"not_after"`
	Claims    []noticeClaimModel `tfsdk:"claims"`
	Text      types.String       `tfsdk:"text"`
}

type noticeClaimModel struct {
	MarkName         string             `tfsdk:"mark_name"`
	Jurisdiction     types.String       `tfsdk:"jurisdiction"`
	Classes          []int64            `tfsdk:"classes"`
	GoodsAndServices types.String       `tfsdk:"goods_and_services"`
	Holders          []markHolderModel  `tfsdk:"holders"`
	Contacts         []markContactModel `tfsdk:"contacts"`
}

func (d *claimsNoticeDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "epp_claims_notice"
}

func (d *claimsNoticeDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	claim := attributes{"mark_name": computedString("The text of the mark.")}
	for _, name := range []string{"jurisdiction", "classes", "goods_and_services", "holders", "contacts"} {
		claim[name] = markAttributes()[name]
	}
	all := readOnly(attributes{
		"id":         computedString("The notice's ID, to copy into `notices` once the registrant accepts it."),
		"not_before": computedString("When the notice becomes valid."),
		"not_after":  computedString("When the notice expires, to copy into `notices` with the ID."),
		"claims":     optionalObjects("The trademarks that match the name.", claim),
		"text":       computedString("The whole notice, for a person to read. It is a summary, and not the form that ICANN prescribes, unless the provider's `tmch.notice_template` has that form."),
	})
	all["name"] = nameArgument()
	resp.Schema = datasourceschema.Schema{
		MarkdownDescription: "The trademark claims notice for a name, from the Clearinghouse's notice service. It needs the provider's `tmch.cnis_*` settings. Reading a notice does not accept it.",
		Attributes:          all,
	}
}

func (d *claimsNoticeDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	diags := &resp.Diagnostics
	var model claimsNoticeModel
	if diags.Append(req.Config.Get(ctx, &model)...); diags.HasError() || !d.connected(diags) {
		return
	}
	name := asciiOf(model.Name)
	notice, problems := d.engine.Checker.ClaimsNotice(ctx, name)
	if addProblems(diags, name, problems); diags.HasError() {
		return
	}
	text, problems := d.engine.Checker.NoticeText(notice, name)
	addProblems(diags, name, problems)
	model.ID, model.NotBefore, model.NotAfter = optional(notice.ID), optionalTime(notice.NotBefore), optionalTime(notice.NotAfter)
	model.Claims, model.Text = mapSlice(orEmpty(notice.Claims), newNoticeClaimModel), optional(text)
	diags.Append(resp.State.Set(ctx, model)...)
}

func newNoticeClaimModel(claim tmch.Claim) noticeClaimModel {
	party := func(p tmch.Party) partyModel {
		return newPartyModel(launch.Party{
			Name: p.Name, Organization: p.Organization, Email: p.Email,
			Voice: eppclient.Phone(p.Voice), Fax: eppclient.Phone(p.Fax),
			Address: eppclient.Address{
				Street: p.Address.Street, City: p.Address.City, StateProvince: p.Address.Province,
				PostalCode: p.Address.PostalCode, CountryCode: p.Address.CountryCode,
			},
		})
	}
	return noticeClaimModel{
		MarkName: claim.MarkName, Jurisdiction: optional(claim.JurisdictionCode), GoodsAndServices: optional(claim.GoodsAndServices),
		Classes:  mapSlice(orEmpty(claim.Classes), func(class tmch.Class) int64 { return int64(class.Number) }),
		Holders:  mapSlice(orEmpty(claim.Holders), func(p tmch.Party) markHolderModel { return markHolderModel{party(p), optional(p.Role)} }),
		Contacts: mapSlice(orEmpty(claim.Contacts), func(p tmch.Party) markContactModel { return markContactModel{party(p), optional(p.Role)} }),
	}
}
