package sandbox

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// Dialect is a launch extension.
type Dialect string

// The dialects.
const (
	RFC8334 Dialect = "rfc8334"
	Draft05 Dialect = "draft-05"
	Draft00 Dialect = "draft-00"
	ARI     Dialect = "ari"
	CORE    Dialect = "core"
)

// Dialects lists every dialect.
var Dialects = []Dialect{RFC8334, Draft05, Draft00, ARI, CORE}

var dialects = map[Dialect]*dialect{RFC8334: &rfc8334, Draft05: &draft05, Draft00: &draft00, ARI: &ari, CORE: &core}

// dialect is all that differs between launch extensions.
type dialect struct {
	namespace   wire.Namespace // of its infData
	extensions  []extension
	phaseValues []string // nil if phases are opaque

	statuses        []statusRule // a new application has the first
	cancelled       Status       // after a deferred withdrawal
	freeStatuses    bool         // any word may be a status
	severalStatuses bool

	createCode  int // for an application
	foreignCode int // for another account's application
	// wrongNameCode is for an ID that belongs to another name.
	wrongNameCode int
	// infoFallsBack answers an info for an unknown ID with the domain, if there is one.
	infoFallsBack bool
	// These say what the schema requires of infData.
	infDataNeedsID, infDataNeedsStatus bool

	// readCheck and checkReply are nil in a dialect without claims.
	readCheck  func(*command) (launchCheck, error)
	checkReply func(launchCheck, []claimResult) wire.Reply
	readCreate func(*command) (launchCreate, error)
	creData    func(*Application) *wire.Element
	readTarget func(*command) (launchTarget, error)
	infData    func(launchView) *wire.Element
	// markInfo answers a request for marks that is apart from readTarget's. It may be nil.
	markInfo func(*command, []Mark) *wire.Element
}

// extends reports whether a command carries one of the dialect's extensions.
func (d *dialect) extends(c *command) bool {
	return slices.ContainsFunc(d.extensions, func(e extension) bool {
		return c.extension(wire.Namespace{URI: e.uri}).Exists()
	})
}

type checkForm string

const (
	plainCheck     checkForm = ""
	claimsCheck    checkForm = "claims"
	availCheck     checkForm = "avail"
	trademarkCheck checkForm = "trademark"
)

type launchCheck struct {
	form  checkForm
	phase PhaseID
}

type claimResult struct {
	name   string
	exists bool
	claim  clearinghouse.Claim
}

// launchCreate is what a create's launch extension says. It is zero for a plain create.
type launchCreate struct {
	phase           PhaseID
	wants           string // "application", "registration" or nothing
	allocateID      string
	marks           []Mark // a signed one has only encoded and Inline until it is verified
	notices         []clearinghouse.Notice
	noticeNodes     []wire.Node // the notices as they were written
	applicationInfo string
}

const (
	wantsApplication  = "application"
	wantsRegistration = "registration"
)

// launchTarget is what the launch extension of an info, update or delete names.
type launchTarget struct {
	present     bool
	id          string
	phase       PhaseID // zero matches any
	includeMark bool
}

// launchView is what a dialect's infData shows.
type launchView struct {
	id              string
	phase           PhaseID
	statuses        []Status
	marks           []Mark
	applicationInfo string
}

func (v launchView) statusElements(ns wire.Namespace) []*wire.Element {
	var elements []*wire.Element
	for _, status := range v.statuses {
		elements = append(elements, ns.Text("status", status.Reason).Attr("s", status.Value).Attr("name", status.Name))
	}
	return elements
}

func (v launchView) markElements() []*wire.Element {
	var elements []*wire.Element
	for _, mark := range v.marks {
		elements = append(elements, wire.Verbatim(mark.XML))
	}
	return elements
}

// readOpaqueTarget serves the dialects in which the ID is required and the phase is not.
func readOpaqueTarget(node wire.Node, idName string) (launchTarget, error) {
	if !node.Exists() {
		return launchTarget{}, nil
	}
	target := launchTarget{
		present:     true,
		id:          node.Child(idName).Text(),
		phase:       PhaseID{Value: node.Child("phase").Text()},
		includeMark: true,
	}
	if target.id == "" {
		return target, wire.Refuse(wire.ParameterMissing, "The element %s is missing", idName)
	}
	return target, nil
}

// readOpaqueCreate serves the dialects in which a create with no phase is an application.
func readOpaqueCreate(node wire.Node) launchCreate {
	create := launchCreate{phase: PhaseID{Value: node.Child("phase").Text()}}
	if node.Exists() && create.phase.Value == "" {
		create.wants = wantsApplication
	}
	return create
}

// readNotice reads the children that parent has under the given names.
func readNotice(parent wire.Node, accepted, other string) (clearinghouse.Notice, error) {
	id := parent.Child("noticeID")
	notice := clearinghouse.Notice{ID: id.Text(), ValidatorID: id.Attr("validatorID"), Source: parent.Child("source").Text()}
	err := parent.Require("noticeID", accepted, other)
	if err == nil {
		notice.NotAfter, err = parent.Child("notAfter").Time()
	}
	if err == nil {
		notice.AcceptedAt, err = parent.Child(accepted).Time()
	}
	return notice, err
}
