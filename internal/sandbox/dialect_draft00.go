package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

var draft00NS = wire.Namespace{Prefix: "lp", URI: "urn:ietf:params:xml:ns:launchphase-1.0"}

// draft00 is draft-tan-epp-launchphase-00.
var draft00 = dialect{
	namespace:  draft00NS,
	extensions: []extension{extending(draft00NS, Info, Create, Update, Delete)},
	statuses: []statusRule{
		{word: "pending", stage: PendingValidation},
		{word: "validated", stage: Validated},
		{word: "invalid", stage: Invalid, next: []Stage{PendingValidation, Validated, Rejected}},
		{word: "allocated", stage: Allocated},
		{word: "rejected", stage: Rejected},
		{word: "cancelled", stage: Rejected},
	},
	cancelled:     Status{Value: "cancelled"},
	freeStatuses:  true,
	createCode:    wire.OK,
	foreignCode:   wire.ObjectMissing,
	wrongNameCode: wire.PolicyError,
	infoFallsBack: true,

	infDataNeedsID:     true,
	infDataNeedsStatus: true,

	readCreate: readDraft00Create,
	creData: func(a *Application) *wire.Element {
		return draft00NS.El("creData", draft00NS.Text("application_id", a.ID))
	},
	readTarget: func(c *command) (launchTarget, error) {
		return readOpaqueTarget(c.extension(draft00NS), "application_id")
	},
	infData: func(view launchView) *wire.Element {
		lp := draft00NS
		return lp.El("infData", lp.Optional("application_id", view.id), lp.Optional("phase", view.phase.Value)).
			Add(view.statusElements(lp)...).Add(view.markElements()...)
	},
}

func readDraft00Create(c *command) (launchCreate, error) {
	node := c.extension(draft00NS)
	create := readOpaqueCreate(node)
	mark := Mark{Name: node.Child("trademark_name").Text(), Code: node.Child("pvrc").Text()}
	for _, field := range []string{"trademark_name", "trademark_number", "trademark_locality", "trademark_entitlement", "pvrc"} {
		xml, err := node.Child(field).XML()
		if err != nil {
			return create, err
		}
		mark.XML += xml
	}
	if mark.XML != "" {
		create.marks = []Mark{mark}
	}
	return create, nil
}
