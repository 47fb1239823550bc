package sandbox

import (
	"cmp"
	"encoding/base64"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

var launchNS = wire.Namespace{Prefix: "launch", URI: "urn:ietf:params:xml:ns:launch-1.0"}

var rfc8334 = dialect{
	namespace:   launchNS,
	extensions:  []extension{extending(launchNS, Check, Info, Create, Update, Delete)},
	phaseValues: []string{"sunrise", "landrush", "claims", "open", "custom"},
	// Section 2.4.1, in which any status may be skipped.
	statuses: []statusRule{
		{word: "pendingValidation", stage: PendingValidation},
		{word: "validated", stage: Validated},
		{word: "invalid", stage: Invalid, next: []Stage{PendingValidation, Validated, Rejected}},
		{word: "pendingAllocation", stage: PendingAllocation, next: []Stage{Allocated, Rejected}},
		{word: "allocated", stage: Allocated},
		{word: "rejected", stage: Rejected},
		{word: "custom", stage: Custom},
	},
	cancelled:     Status{Value: "rejected", Reason: cancelledReason},
	createCode:    wire.Pending,
	foreignCode:   wire.AuthorizationError,
	wrongNameCode: wire.ObjectMissing,

	readCheck: readLaunchCheck,
	checkReply: func(check launchCheck, results []claimResult) wire.Reply {
		return wire.Reply{Code: wire.OK, Extensions: []*wire.Element{launchChkData(check, results, claimKeys)}}
	},
	readCreate: func(c *command) (launchCreate, error) { return readLaunchCreate(c, "acceptedDate", "notAfter") },
	creData:    launchCreData,
	readTarget: readLaunchTarget,
	infData:    launchInfData,
}

func readPhase(parent wire.Node) PhaseID {
	phase := parent.Child("phase")
	return PhaseID{Value: phase.Text(), Name: phase.Attr("name")}
}

func phaseElement(phase PhaseID) *wire.Element {
	return launchNS.Optional("phase", phase.Value).Attr("name", phase.Name)
}

func readLaunchCheck(c *command) (launchCheck, error) {
	node := c.extension(launchNS)
	if !node.Exists() {
		return launchCheck{}, nil
	}
	switch form := cmp.Or(checkForm(node.Attr("type")), claimsCheck); form {
	case trademarkCheck:
		return launchCheck{form: form}, nil
	case claimsCheck, availCheck:
		return launchCheck{form: form, phase: readPhase(node)}, node.Require("phase")
	default:
		return launchCheck{}, wire.Refuse(wire.UnimplementedObject, "There is no check form %q", form) // section 3.1
	}
}

func launchChkData(check launchCheck, results []claimResult, keys func(clearinghouse.Claim) []*wire.Element) *wire.Element {
	l := launchNS
	data := l.El("chkData", phaseElement(check.phase))
	for _, result := range results {
		cd := l.El("cd", l.Text("name", result.name).Flag("exists", result.exists))
		if result.exists {
			cd.Add(keys(result.claim)...)
		}
		data.Add(cd)
	}
	return data
}

func claimKeys(claim clearinghouse.Claim) []*wire.Element {
	var keys []*wire.Element
	for _, validator := range claim.Validators {
		keys = append(keys, launchNS.Text("claimKey", claim.Key).Attr("validatorID", validator))
	}
	return keys
}

// readLaunchCreate takes the names of a notice's children as readNotice does.
func readLaunchCreate(c *command, accepted, other string) (launchCreate, error) {
	node := c.extension(launchNS)
	if !node.Exists() {
		return launchCreate{}, nil
	}
	create := launchCreate{phase: readPhase(node), wants: node.Attr("type")}
	if create.phase.Value == "" {
		return create, wire.Refuse(wire.ParameterMissing, "A launch create needs a phase")
	}
	markKind := ""
	for _, child := range node.Children() {
		switch child.Name() {
		case "phase":
		case "notice":
			notice, err := readNotice(child, accepted, other)
			if err != nil {
				return create, err
			}
			create.notices = append(create.notices, notice)
			create.noticeNodes = append(create.noticeNodes, child)
		default:
			if markKind = cmp.Or(markKind, child.Name()); markKind != child.Name() {
				return create, wire.Refuse(wire.SyntaxError, "A create cannot mix %s with %s", markKind, child.Name())
			}
			marks, err := readLaunchMarks(c, child, &create)
			if err != nil {
				return create, err
			}
			create.marks = append(create.marks, marks...)
		}
	}
	return create, nil
}

func readLaunchMarks(c *command, node wire.Node, create *launchCreate) ([]Mark, error) {
	if node.Name() == "augmentedMark" {
		return readAugmentedMark(c, node, create)
	}
	mark, err := readLaunchMark(node)
	return []Mark{mark}, err
}

func readLaunchMark(node wire.Node) (Mark, error) {
	switch [2]string{node.Namespace(), node.Name()} {
	case [2]string{launchNS.URI, "codeMark"}:
		code, content := node.Child("code"), node.ChildIn(clearinghouse.MarkNS.URI, "mark")
		if code.Text() == "" && len(content.Children()) == 0 {
			return Mark{}, wire.Refuse(wire.ParameterMissing, "A codeMark needs a code or a mark")
		}
		xml, err := content.XML()
		return Mark{Name: clearinghouse.MarkName(content), Code: code.Text(), ValidatorID: code.Attr("validatorID"), XML: xml}, err
	case [2]string{clearinghouse.SignedMarkNS.URI, "signedMark"}:
		xml, err := node.XML()
		return Mark{Inline: true, encoded: base64.StdEncoding.EncodeToString([]byte(xml))}, err
	case [2]string{clearinghouse.SignedMarkNS.URI, "encodedSignedMark"}:
		if cmp.Or(node.Attr("encoding"), "base64") != "base64" {
			return Mark{}, wire.Refuse(wire.UnimplementedOption, "The only encoding of a signed mark is base64")
		}
		return readEncodedMark(node)
	}
	return Mark{}, wire.Refuse(wire.SyntaxError, "The element %s does not belong in a launch create", node.Name())
}

func readEncodedMark(node wire.Node) (Mark, error) {
	if node.Raw() == "" {
		return Mark{}, wire.Refuse(wire.ParameterMissing, "The signed mark is empty")
	}
	return Mark{encoded: node.Raw()}, nil
}

func launchCreData(a *Application) *wire.Element {
	return launchNS.El("creData", phaseElement(a.Phase), launchNS.Text("applicationID", a.ID))
}

func readLaunchTarget(c *command) (launchTarget, error) {
	node := c.extension(launchNS)
	if !node.Exists() {
		return launchTarget{}, nil
	}
	target := launchTarget{
		present:     true,
		id:          node.Child("applicationID").Text(),
		phase:       readPhase(node),
		includeMark: wire.IsTrue(node.Attr("includeMark")),
	}
	if target.phase.Value == "" || c.Verb != Info && target.id == "" {
		return target, wire.Refuse(wire.ParameterMissing, "The launch %s lacks its phase or application ID", c.Verb)
	}
	return target, nil
}

func launchInfData(view launchView) *wire.Element {
	return launchNS.El("infData", phaseElement(view.phase), launchNS.Optional("applicationID", view.id)).
		Add(view.statusElements(launchNS)...).Add(view.markElements()...)
}
