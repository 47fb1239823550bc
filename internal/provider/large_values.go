package provider

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// The framework walks every value of a resource several times in each call, at a cost that
// grows with the square of their number. This file keeps a portfolio's large values out of
// that walk: the server swaps each for a small stand-in, and the resource swaps it back.

// largeAttributes are lists of strings, and maps. None has a default or a plan modifier, which would meet the stand-in.
var largeAttributes = []string{
	"names", "notices", "overrides", "adopt", "application_ids", "statuses", "unconfirmed", "failures", "reasons", "drift", "fees", "earlier_filings",
}

// No domain name starts so.
const standInPrefix = "stand-in "

var portfolioType = sync.OnceValue(func() tftypes.Type {
	return portfolioSchema(context.Background()).Type().TerraformType(context.Background())
})

// largeValues are those of one call. A stand-in has the index of its value.
type largeValues struct {
	values []tftypes.Value
	err    error
}

type largeValuesKey struct{}

// shrink leaves alone a value that is not wholly known, since its stand-in would hide that.
func (l *largeValues) shrink(object tftypes.Value) tftypes.Value {
	return mapLargeAttributes(object, func(value tftypes.Value) tftypes.Value {
		if !value.IsFullyKnown() {
			return value
		}
		// Equal values share a stand-in, by which the framework sees that nothing has changed.
		index := slices.IndexFunc(l.values, func(known tftypes.Value) bool { return isSameValue(known, value) })
		if index < 0 {
			index, l.values = len(l.values), append(l.values, value)
		}
		return standIn(value.Type(), standInPrefix+strconv.Itoa(index))
	})
}

func (l *largeValues) restore(object tftypes.Value) tftypes.Value {
	return mapLargeAttributes(object, func(value tftypes.Value) tftypes.Value {
		number, isStandIn := strings.CutPrefix(labelOf(value), standInPrefix)
		if index, err := strconv.Atoi(number); isStandIn && err == nil && index >= 0 && index < len(l.values) {
			return l.values[index]
		}
		return value
	})
}

func mapLargeAttributes(object tftypes.Value, change func(tftypes.Value) tftypes.Value) tftypes.Value {
	if object.IsNull() || !object.IsKnown() {
		return object
	}
	attributes := attributesOf(object)
	for _, name := range largeAttributes {
		if value := attributes[name]; value.IsKnown() && !value.IsNull() {
			attributes[name] = change(value)
		}
	}
	return tftypes.NewValue(object.Type(), attributes)
}

// standIn is a collection whose one element or key is the label.
func standIn(kind tftypes.Type, label string) tftypes.Value {
	mapType, isMap := kind.(tftypes.Map)
	if !isMap {
		return tftypes.NewValue(kind, []tftypes.Value{tftypes.NewValue(tftypes.String, label)})
	}
	element := tftypes.NewValue(mapType.ElementType, nil)
	if objectType, isObject := mapType.ElementType.(tftypes.Object); isObject {
		unset := map[string]tftypes.Value{}
		for name, attributeType := range objectType.AttributeTypes {
			unset[name] = tftypes.NewValue(attributeType, nil)
		}
		element = tftypes.NewValue(objectType, unset)
	}
	return tftypes.NewValue(kind, map[string]tftypes.Value{label: element})
}

func labelOf(collection tftypes.Value) string {
	var label string
	var list []tftypes.Value
	if collection.As(&list) == nil && len(list) == 1 {
		_ = list[0].As(&label)
	}
	var byKey map[string]tftypes.Value
	if collection.As(&byKey) == nil && len(byKey) == 1 {
		label = slices.Collect(maps.Keys(byKey))[0]
	}
	return label
}

// isSameValue is for values that are wholly known. Value.Equal builds a path for each element.
func isSameValue(a, b tftypes.Value) bool {
	if a.IsNull() || b.IsNull() {
		return a.IsNull() && b.IsNull()
	}
	switch a.Type().(type) {
	case tftypes.Map, tftypes.Object:
		var inA, inB map[string]tftypes.Value
		return a.As(&inA) == nil && b.As(&inB) == nil && len(inA) == len(inB) && a.Type().Equal(b.Type()) && maps.EqualFunc(inA, inB, isSameValue)
	case tftypes.List:
		var inA, inB []tftypes.Value
		return a.As(&inA) == nil && b.As(&inB) == nil && a.Type().Equal(b.Type()) && slices.EqualFunc(inA, inB, isSameValue)
	}
	return a.Equal(b)
}

// withoutSecrets does for the overrides what the framework does for all that it sees: no write-only value may reach a plan.
func withoutSecrets(value tftypes.Value) tftypes.Value {
	if value.IsNull() || !value.IsKnown() {
		return value
	}
	switch value.Type().(type) {
	case tftypes.Map, tftypes.Object:
		_, isObject := value.Type().(tftypes.Object)
		members := attributesOf(value)
		for name, member := range members {
			members[name] = withoutSecrets(member)
			if isObject && strings.HasSuffix(name, "_wo") {
				members[name] = tftypes.NewValue(member.Type(), nil)
			}
		}
		return tftypes.NewValue(value.Type(), members)
	case tftypes.List:
		var elements []tftypes.Value
		_ = value.As(&elements)
		return tftypes.NewValue(value.Type(), mapSlice(orEmpty(elements), withoutSecrets))
	}
	return value
}

// recode passes a value on the wire through a change. After a failure it returns what it was given.
func (l *largeValues) recode(encoded *tfprotov6.DynamicValue, change func(tftypes.Value) tftypes.Value) *tfprotov6.DynamicValue {
	if encoded == nil {
		return nil
	}
	object, err := encoded.Unmarshal(portfolioType())
	var changed tfprotov6.DynamicValue
	if err == nil {
		changed, err = tfprotov6.NewDynamicValue(portfolioType(), change(object))
	}
	if err != nil {
		l.err = err
		return encoded
	}
	return &changed
}

func withLargeValues(ctx context.Context) (context.Context, *largeValues) {
	large := &largeValues{}
	return context.WithValue(ctx, largeValuesKey{}, large), large
}

// shrinkPlan is shrink for a proposed state, which has the write-only values of the configuration.
func (l *largeValues) shrinkPlan(object tftypes.Value) tftypes.Value {
	if attributes := attributesOf(object); len(attributes) > 0 {
		attributes["overrides"] = withoutSecrets(attributes["overrides"])
		object = tftypes.NewValue(object.Type(), attributes)
	}
	return l.shrink(object)
}

func (s server) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	if req.TypeName != portfolioTypeName {
		return s.ProviderServer.ReadResource(ctx, req)
	}
	ctx, large := withLargeValues(ctx)
	req.CurrentState = large.recode(req.CurrentState, large.shrink)
	resp, err := s.ProviderServer.ReadResource(ctx, req)
	if err != nil {
		return resp, err
	}
	resp.NewState = large.recode(resp.NewState, large.restore)
	return resp, large.err
}

func (s server) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	if req.TypeName != portfolioTypeName {
		return s.ProviderServer.PlanResourceChange(ctx, req)
	}
	ctx, large := withLargeValues(ctx)
	req.Config, req.PriorState = large.recode(req.Config, large.shrink), large.recode(req.PriorState, large.shrink)
	req.ProposedNewState = large.recode(req.ProposedNewState, large.shrinkPlan)
	resp, err := s.ProviderServer.PlanResourceChange(ctx, req)
	if err != nil {
		return resp, err
	}
	resp.PlannedState = large.recode(resp.PlannedState, large.restore)
	return resp, large.err
}

func (s server) ApplyResourceChange(ctx context.Context, req *tfprotov6.ApplyResourceChangeRequest) (*tfprotov6.ApplyResourceChangeResponse, error) {
	if req.TypeName != portfolioTypeName {
		return s.ProviderServer.ApplyResourceChange(ctx, req)
	}
	ctx, large := withLargeValues(ctx)
	req.Config, req.PriorState = large.recode(req.Config, large.shrink), large.recode(req.PriorState, large.shrink)
	req.PlannedState = large.recode(req.PlannedState, large.shrink)
	resp, err := s.ProviderServer.ApplyResourceChange(ctx, req)
	if err != nil {
		return resp, err
	}
	resp.NewState = large.recode(resp.NewState, large.restore)
	return resp, large.err
}

// upgradePortfolio reads a state of the present schema version, which needs no upgrade. It reports false for any other.
func upgradePortfolio(req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, bool) {
	if req.TypeName != portfolioTypeName || req.Version != 0 || req.RawState == nil {
		return nil, false
	}
	state, err := req.RawState.UnmarshalWithOpts(portfolioType(), tfprotov6.UnmarshalOpts{ValueFromJSONOpts: tftypes.ValueFromJSONOpts{IgnoreUndefinedAttributes: true}})
	if err != nil {
		return nil, false
	}
	encoded, err := tfprotov6.NewDynamicValue(portfolioType(), state)
	return &tfprotov6.UpgradeResourceStateResponse{UpgradedState: &encoded}, err == nil
}

// wholePortfolio shows the resource its values in the place of their stand-ins.
type wholePortfolio struct{ *portfolioResource }

// swapIn restores the objects, and returns the function that shrinks the result again.
func swapIn(ctx context.Context, result *tftypes.Value, objects ...*tftypes.Value) (swapOut func()) {
	large, ok := ctx.Value(largeValuesKey{}).(*largeValues)
	if !ok {
		return func() {}
	}
	for _, object := range append(objects, result) {
		*object = large.restore(*object)
	}
	return func() { *result = large.shrink(*result) }
}

func (w wholePortfolio) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	defer swapIn(ctx, &resp.Plan.Raw, &req.Config.Raw, &req.State.Raw, &req.Plan.Raw)()
	w.portfolioResource.ModifyPlan(ctx, req, resp)
}

func (w wholePortfolio) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	defer swapIn(ctx, &resp.State.Raw, &req.Config.Raw, &req.Plan.Raw)()
	w.portfolioResource.Create(ctx, req, resp)
}

func (w wholePortfolio) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	defer swapIn(ctx, &resp.State.Raw, &req.State.Raw)()
	w.portfolioResource.Read(ctx, req, resp)
}

func (w wholePortfolio) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	defer swapIn(ctx, &resp.State.Raw, &req.Config.Raw, &req.State.Raw, &req.Plan.Raw)()
	w.portfolioResource.Update(ctx, req, resp)
}

func (w wholePortfolio) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	defer swapIn(ctx, &resp.State.Raw, &req.State.Raw)()
	w.portfolioResource.Delete(ctx, req, resp)
}
