package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

var coreNS = wire.Namespace{Prefix: "lp", URI: "http://xmlns.corenic.net/epp/launchphase-1.0"}

// core is CORE's extension for .lacaixa and .movistar.
var core = dialect{
	namespace:  coreNS,
	extensions: []extension{extending(coreNS, Info, Create, Update, Delete)},
	// They are draft-00's, but the schema has no "cancelled".
	statuses:      draft00.statuses[:len(draft00.statuses)-1],
	cancelled:     Status{Value: "rejected", Reason: cancelledReason},
	createCode:    wire.Pending,
	foreignCode:   wire.ObjectMissing,
	wrongNameCode: wire.PolicyError,
	infoFallsBack: true,

	infDataNeedsID: true,

	readCreate: readCORECreate,
	creData: func(a *Application) *wire.Element {
		return coreNS.El("creData", coreNS.Text("applicationID", a.ID))
	},
	readTarget: func(c *command) (launchTarget, error) {
		return readOpaqueTarget(c.extension(coreNS), "applicationID")
	},
	infData: func(view launchView) *wire.Element {
		lp := coreNS
		return lp.El("infData", lp.Optional("applicationID", view.id), lp.Optional("phase", view.phase.Value)).
			Add(view.statusElements(lp)...).Add(view.markElements()...).
			Add(lp.Optional("applicationInfo", view.applicationInfo))
	},
}

func readCORECreate(c *command) (launchCreate, error) {
	node := c.extension(coreNS)
	create := readOpaqueCreate(node)
	create.applicationInfo = node.Child("applicationInfo").Raw()
	for _, claim := range node.All("claim") {
		if claim.Attr("preValidated") == "" {
			return create, wire.Refuse(wire.ParameterMissing, "A claim needs the attribute preValidated")
		}
		xml, err := claim.XML()
		if err != nil {
			return create, err
		}
		create.marks = append(create.marks, Mark{Name: claim.Child("claimName").Text(), Code: claim.Child("pvrc").Text(), XML: xml})
	}
	return create, nil
}
