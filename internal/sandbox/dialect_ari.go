package sandbox

import "github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"

var (
	ariNS     = wire.Namespace{Prefix: "app", URI: "urn:ar:params:xml:ns:application-1.0"}
	ariTMCHNS = wire.Namespace{Prefix: "tmch", URI: "urn:ar:params:xml:ns:tmch-1.0"}
)

// ari is draft-ar-application-epp-mapping-02 with draft-ar-tmch-epp-mapping-02.
var ari = dialect{
	namespace:  ariNS,
	extensions: []extension{extending(ariNS, Info, Create, Update, Delete), extending(ariTMCHNS, Check, Info, Create)},
	// Section 2.3.
	statuses: []statusRule{
		{word: "applied", stage: PendingValidation},
		{word: "pending", stage: PendingValidation, locks: true},
		{word: "valid", stage: Validated},
		{word: "invalid", stage: Invalid, next: []Stage{PendingValidation, Validated, Rejected}},
		{word: "pendingAllocation", stage: PendingAllocation, next: []Stage{Allocated, Rejected}, locks: true},
		{word: "contestedPendingResolution", stage: PendingAllocation, next: []Stage{Allocated, Rejected}, locks: true},
		{word: "allocated", stage: Allocated},
		{word: "contestUnsuccessful", stage: Rejected},
		{word: "unallocatedReleased", stage: Rejected},
	},
	cancelled:       Status{Value: "unallocatedReleased", Reason: cancelledReason},
	freeStatuses:    true,
	severalStatuses: true,
	createCode:      wire.OK,
	foreignCode:     wire.AuthorizationError,
	wrongNameCode:   wire.ObjectMissing,

	infDataNeedsID:     true,
	infDataNeedsStatus: true,

	readCheck: func(c *command) (launchCheck, error) {
		if c.extension(ariTMCHNS).Exists() {
			return launchCheck{form: claimsCheck}, nil
		}
		return launchCheck{}, nil
	},
	checkReply: ariCheckReply,
	readCreate: readARICreate,
	creData: func(a *Application) *wire.Element {
		return ariNS.El("creData", ariNS.Text("id", a.ID), ariNS.Text("phase", a.Phase.Value))
	},
	readTarget: func(c *command) (launchTarget, error) { return readOpaqueTarget(c.extension(ariNS), "id") },
	infData: func(view launchView) *wire.Element {
		return ariNS.El("infData", ariNS.Optional("id", view.id), ariNS.Text("phase", view.phase.Value)).
			Add(view.statusElements(ariNS)...)
	},
	markInfo: ariMarkInfo,
}

func ariCheckReply(_ launchCheck, results []claimResult) wire.Reply {
	t := ariTMCHNS
	data := t.El("chkData")
	for _, result := range results {
		cd := t.El("cd", t.Text("name", result.name).Flag("claim", result.exists))
		if result.exists {
			cd.Add(t.Text("key", result.claim.Key))
		}
		data.Add(cd)
	}
	return wire.Reply{Code: wire.OK, Extensions: []*wire.Element{data}}
}

func readARICreate(c *command) (launchCreate, error) {
	var create launchCreate
	if node := c.extension(ariNS); node.Exists() {
		create = launchCreate{
			wants:      wantsApplication,
			phase:      PhaseID{Value: node.Child("phase").Text()},
			allocateID: node.Child("id").Text(),
		}
		if (create.phase.Value == "") == (create.allocateID == "") {
			return create, wire.Refuse(wire.SyntaxError, "An application create holds either a phase or an ID")
		}
	}
	switch evidence := c.extension(ariTMCHNS); {
	case !evidence.Exists():
		return create, nil
	case !evidence.Child("smd").Exists():
		notice, err := readNotice(evidence, "accepted", "notAfter")
		create.notices = append(create.notices, notice)
		create.noticeNodes = append(create.noticeNodes, evidence)
		return create, err
	case len(evidence.Children()) > 1:
		return create, wire.Refuse(wire.SyntaxError, "A tmch create holds either one signed mark or a notice")
	default:
		mark, err := readEncodedMark(evidence.Child("smd"))
		create.marks = []Mark{mark}
		return create, err
	}
}

func ariMarkInfo(c *command, marks []Mark) *wire.Element {
	if !c.extension(ariTMCHNS).Exists() {
		return nil
	}
	data := ariTMCHNS.El("infData")
	if len(marks) > 0 {
		data.Add(ariTMCHNS.Optional("smd", marks[0].encoded))
	}
	return data
}
