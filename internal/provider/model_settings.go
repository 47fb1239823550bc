package provider

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// settingsModel is the arguments that a single filing, a portfolio and a portfolio's override all have.
type settingsModel struct {
	registrationModel
	AuthInfo        types.String `tfsdk:"auth_info_wo"`
	AuthInfoVersion types.Int64  `tfsdk:"auth_info_wo_version"`

	Marks                 types.List   `tfsdk:"marks"`
	ApplicationInfo       types.String `tfsdk:"application_info"`
	ApplicationInfoByType types.Map    `tfsdk:"application_info_by_type"`
	Period                types.Int64  `tfsdk:"period"`
	AllocationToken       types.String `tfsdk:"allocation_token_wo"`
	IDNTable              types.String `tfsdk:"idn_table"`
	ExtensionXML          types.List   `tfsdk:"extension_xml"`
	MaxFee                types.Object `tfsdk:"max_fee"`

	Renewal        types.Object `tfsdk:"renewal"`
	DeletionPolicy types.String `tfsdk:"deletion_policy"`
	Allocate       types.Bool   `tfsdk:"allocate"`
}

// submissionModel is the arguments that a single filing and a portfolio have, and an override has not.
type submissionModel struct {
	Phase        types.String   `tfsdk:"phase"`
	PhaseName    types.String   `tfsdk:"phase_name"`
	SignedMarks  types.List     `tfsdk:"signed_marks_wo"`
	SubmitAt     types.String   `tfsdk:"submit_at"`
	OpeningGrace types.String   `tfsdk:"opening_grace"`
	Timeouts     timeouts.Value `tfsdk:"timeouts"`
}

type noticeModel struct {
	ID          string       `tfsdk:"id"`
	ValidatorID types.String `tfsdk:"validator_id"`
	NotAfter    types.String `tfsdk:"not_after"`
	AcceptedAt  types.String `tfsdk:"accepted_at"`
	Source      types.String `tfsdk:"source"`
}

const readWhenFiling = " Read only when filing."

func deletionPolicyAttribute() schema.StringAttribute {
	return optionalString("What removal does to a registered domain: `prevent` (the default) refuses, and `delete` deletes it. Under both, an undecided application is withdrawn. "+
		"`abandon` sends nothing and forgets the filing, whatever its status.",
		stringvalidator.OneOf(string(lifecycle.PolicyPrevent), string(lifecycle.PolicyAbandon), string(lifecycle.PolicyDelete)))
}

func settingsAttributes(computed bool) attributes {
	return merge(registrationAttributes(computed), authInfoAttributes(), attributes{
		"marks":            optionalObjects("Trademark evidence that is not a signed mark. An entry has a code, the mark's details, or both. Which details are needed depends on the dialect."+readWhenFiling, markAttributes()),
		"application_info": optionalString("Free text about the application, such as the name's intended use. It needs the `core` dialect, or a registry with `mark-ext-1.0` or `eligibility-1.0`."+readWhenFiling, isFilled),
		"application_info_by_type": schema.MapAttribute{
			Optional: true, ElementType: types.StringType, Validators: []validator.Map{mapvalidator.NoNullValues(), mapvalidator.KeysAre(isToken), mapvalidator.ValueStringsAre(isFilled)},
			MarkdownDescription: "Text about the application by the registry's word for it, such as `intended-use` or `reference-url`." + readWhenFiling,
		},
		"allocation_token_wo": secretString("The token with which the registry releases a reserved name." + readWhenFiling),
		"idn_table":           optionalString("The registry's identifier for the script or language of an internationalised name, such as `de`, `Latn` or `GER`."+readWhenFiling, isFilled),
		"extension_xml":       optionalStrings("Elements of the registry's own extensions, each as XML that declares its namespaces. They are kept in state, so put no secret here."+readWhenFiling, isExtension),
		"period": schema.Int64Attribute{
			Optional: true, Validators: []validator.Int64{int64validator.Between(1, 99)},
			MarkdownDescription: "The years to register the name for. The default is the registry's." + readWhenFiling,
		},
		"max_fee": capAttribute("The most to pay for one name, for the whole period. It is checked at plan and again at apply. " +
			"A premium price needs it, and so does one with an added fee, such as for early access." + readWhenFiling),
		"renewal":         renewalAttribute(),
		"deletion_policy": deletionPolicyAttribute(),
		"allocate": schema.BoolAttribute{
			Optional:            true,
			MarkdownDescription: "In the `ari` dialect, takes the name at the first apply after the registry has set the application to `pendingAllocation`.",
		},
	})
}

// submissionAttributes also gives deletion_policy the default that an override must not have.
func submissionAttributes(ctx context.Context, signedMarksUse string) attributes {
	policy := deletionPolicyAttribute()
	policy.Computed, policy.Default = true, stringdefault.StaticString(string(lifecycle.PolicyPrevent))
	signedMarks := optionalStrings("Signed marks (SMDs), each as the downloaded file, its base64, its XML, or `filebase64()` of any of these. " + signedMarksUse + " They are never stored." + readWhenFiling)
	signedMarks.WriteOnly = true
	return attributes{
		"phase":           optionalString("The launch phase, such as `sunrise`, `landrush`, `claims`, `open` or `custom`. Leave it unset for a plain registration, or where the dialect needs none.", isToken),
		"phase_name":      optionalString("The sub-phase, or the name of a `custom` phase.", isToken, stringvalidator.AlsoRequires(path.MatchRoot("phase"))),
		"signed_marks_wo": signedMarks,
		"submit_at": optionalString("When the phase opens, as a time with a zone, such as `2027-03-01T16:00:00Z` or `2027-03-01 17:00 +0100`. Apply waits, logged in, "+
			"and sends the first create so that it arrives when the registry's clock reaches this time."+readWhenFiling, isInstant),
		"opening_grace": optionalString("For how long after `submit_at` a registry that seems to be closed is tried again, and a price above `max_fee` asked for again. "+
			"A spell of 2502 is waited out for as long, with or without `submit_at`. The default is `60s`."+readWhenFiling, isDurationOrZero),
		"deletion_policy": policy,
		"timeouts":        timeoutsAttribute(ctx),
	}
}

func noticeAttributes() attributes {
	return attributes{
		"id":           requiredString("The notice's ID.", isFilled),
		"validator_id": optionalString("Who issued the notice. The default is `tmch`, the Trademark Clearinghouse.", isFilled),
		"not_after":    optionalString("When the notice expires, exactly as it says. Every dialect with notices needs it, except `draft-05`.", isInstant),
		"accepted_at":  requiredString("When the registrant accepted the notice.", isInstant),
		"source":       optionalString("From where the registrant accepted it, such as an IP address (`draft-05` dialect).", isFilled),
	}
}

func (m noticeModel) notice() launch.Notice {
	return launch.Notice{ID: m.ID, ValidatorID: m.ValidatorID.ValueString(), NotAfter: timeOf(m.NotAfter), AcceptedAt: timeOf(m.AcceptedAt), Source: m.Source.ValueString()}
}

// over returns an override with the portfolio's values where it has none.
func (m settingsModel) over(base settingsModel) settingsModel {
	return settingsModel{
		registrationModel: registrationModel{
			Registrant:     firstSet(m.Registrant, base.Registrant),
			Contacts:       firstSet(m.Contacts, base.Contacts),
			Nameservers:    firstSet(m.Nameservers, base.Nameservers),
			DSRecords:      firstSet(m.DSRecords, base.DSRecords),
			ClientStatuses: firstSet(m.ClientStatuses, base.ClientStatuses),
		},
		AuthInfo:              firstSet(m.AuthInfo, base.AuthInfo),
		AuthInfoVersion:       firstSet(m.AuthInfoVersion, base.AuthInfoVersion),
		Marks:                 firstSet(m.Marks, base.Marks),
		ApplicationInfo:       firstSet(m.ApplicationInfo, base.ApplicationInfo),
		ApplicationInfoByType: firstSet(m.ApplicationInfoByType, base.ApplicationInfoByType),
		Period:                firstSet(m.Period, base.Period),
		AllocationToken:       firstSet(m.AllocationToken, base.AllocationToken),
		IDNTable:              firstSet(m.IDNTable, base.IDNTable),
		ExtensionXML:          firstSet(m.ExtensionXML, base.ExtensionXML),
		MaxFee:                firstSet(m.MaxFee, base.MaxFee),
		Renewal:               firstSet(m.Renewal, base.Renewal),
		DeletionPolicy:        firstSet(m.DeletionPolicy, base.DeletionPolicy),
		Allocate:              firstSet(m.Allocate, base.Allocate),
	}
}

func firstSet[T attr.Value](value, fallback T) T {
	if value.IsNull() {
		return fallback
	}
	return value
}

// policy has the default that a configuration leaves out, and takes an unknown one as that too.
func (m settingsModel) policy() lifecycle.Policy {
	return cmp.Or(lifecycle.Policy(m.DeletionPolicy.ValueString()), lifecycle.PolicyPrevent)
}

func (m settingsModel) wanted(ctx context.Context, diags *diag.Diagnostics) registry.WantedDomain {
	return registry.WantedDomain{DomainData: m.data(ctx, diags), AuthInfo: strings.TrimSpace(m.AuthInfo.ValueString()), Allocate: m.Allocate.ValueBool()}
}

// evidence has neither signed marks nor notices. The validators have passed all that it parses.
func (m settingsModel) evidence(ctx context.Context, diags *diag.Diagnostics) preflight.Evidence {
	evidence := preflight.Evidence{
		Marks:           mapSlice(decode[[]markModel](ctx, m.Marks, diags), markModel.mark),
		ApplicationInfo: m.ApplicationInfo.ValueString(),
		Years:           int(m.Period.ValueInt64()),
		AllocationToken: m.AllocationToken.ValueString(),
		IDNTable:        m.IDNTable.ValueString(),
		MaxFee:          capOf(ctx, m.MaxFee, diags),
	}
	byType := decode[map[string]string](ctx, m.ApplicationInfoByType, diags)
	for _, kind := range slices.Sorted(maps.Keys(byType)) {
		evidence.ApplicationInfoByType = append(evidence.ApplicationInfoByType, launch.InfoItem{Type: kind, Text: byType[kind]})
	}
	for _, text := range decode[[]string](ctx, m.ExtensionXML, diags) {
		extension, err := preflight.ParseExtension(text)
		if err != nil {
			diags.AddAttributeError(path.Root("extension_xml"), "Invalid value", err.Error())
		}
		evidence.Extensions = append(evidence.Extensions, extension)
	}
	return evidence
}

func (m submissionModel) phase() launch.Phase { return phaseOf(m.Phase, m.PhaseName) }

func (m submissionModel) phaseKnown() bool { return !m.Phase.IsUnknown() && !m.PhaseName.IsUnknown() }

// signedMarks returns those that can be read and whose signatures hold, and a problem for each other one.
func (m submissionModel) signedMarks(ctx context.Context, cache *signedMarkCache, subject string, diags *diag.Diagnostics) (marks []*tmch.SignedMark, unusable problem.List) {
	for i, text := range decode[[]string](ctx, m.SignedMarks, diags) {
		mark, err := cache.parse(text)
		if err != nil {
			attribute := fmt.Sprintf("signed_marks_wo[%d]", i)
			unusable.Add(problem.New(attribute, "Signed mark not valid", "%s cannot be used for %s: %v.", attribute, subject, err))
			continue
		}
		marks = append(marks, mark)
	}
	return marks, unusable
}
