package provider

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

type moneyModel struct {
	Amount   string `tfsdk:"amount"`
	Currency string `tfsdk:"currency"`
}

type renewalModel struct {
	Through types.String `tfsdk:"through"`
	MaxFee  types.Object `tfsdk:"max_fee"`
}

func capAttribute(description string) schema.SingleNestedAttribute {
	return schema.SingleNestedAttribute{
		Optional: true, MarkdownDescription: description,
		Attributes: attributes{
			"amount":   requiredString("The amount, such as `\"350.00\"`.", isAmount),
			"currency": requiredString("The currency in which the registry quotes, such as `USD`.", isCurrency),
		},
	}
}

func renewalAttribute() schema.SingleNestedAttribute {
	return schema.SingleNestedAttribute{
		Optional:            true,
		MarkdownDescription: "Keeps a registered domain until a date. If it expires before that, apply sends one renew for the fewest whole years that reach it.",
		Attributes: attributes{
			"through": requiredString("The date, such as `2030-01-01`. The new expiry may be at most ten years ahead.", isDate),
			"max_fee": capAttribute("The most to pay for that renew, for all its years. A premium price needs it."),
		},
	}
}

// capOf is nil for a cap that is unset or not known yet. The validators have passed it.
func capOf(ctx context.Context, value types.Object, diags *diag.Diagnostics) *fee.Money {
	money := decodeObject[moneyModel](ctx, value, diags)
	if money == nil {
		return nil
	}
	amount, err := fee.ParseAmount(money.Amount)
	if err != nil {
		diags.AddError("Invalid amount", err.Error())
	}
	return &fee.Money{Amount: amount, Currency: strings.ToUpper(money.Currency)}
}

// renewal is nil where it is unset or not known yet.
func (m settingsModel) renewal(ctx context.Context, diags *diag.Diagnostics) *filing.WantedRenewal {
	renewal := decodeObject[renewalModel](ctx, m.Renewal, diags)
	if renewal == nil {
		return nil
	}
	return &filing.WantedRenewal{Through: timeOf(renewal.Through), MaxFee: capOf(ctx, renewal.MaxFee, diags)}
}

func feeAttributes() attributes {
	return attributes{"amount": computedString("The amount, as an exact decimal."), "currency": computedString("The currency's code.")}
}

// feeValue is null if there are no charges.
func feeValue(ctx context.Context, charges []fee.Money, diags *diag.Diagnostics) types.Object {
	var model *moneyModel
	if sum, isStated := fee.Sum(charges); isStated {
		model = &moneyModel{Amount: sum.AmountText(), Currency: sum.Currency}
	}
	return encodeObject(ctx, types.ObjectNull(objectType(feeAttributes()).AttrTypes), model, diags)
}
