package sandbox

import (
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// draft05 is draft-tan-epp-launchphase-05, which has RFC 8334's namespace.
var draft05 = dialect{
	namespace:   launchNS,
	extensions:  rfc8334.extensions,
	phaseValues: []string{"sunrise", "landrush", "claims1", "claims2", "open", "custom"},
	// Section 2.3.1 has no way back from invalid.
	statuses: []statusRule{
		{word: "pending", stage: PendingValidation},
		{word: "validated", stage: Validated},
		{word: "invalid", stage: Invalid, next: []Stage{Rejected}},
		{word: "pendingAuction", stage: PendingAllocation, next: []Stage{Allocated, Rejected}},
		{word: "allocated", stage: Allocated},
		{word: "rejected", stage: Rejected},
		{word: "custom", stage: Custom},
	},
	cancelled:     rfc8334.cancelled,
	createCode:    wire.Pending,
	foreignCode:   wire.ObjectMissing,
	wrongNameCode: wire.ObjectMissing,

	readCheck: readDraft05Check,
	checkReply: func(check launchCheck, results []claimResult) wire.Reply {
		return wire.Reply{Code: wire.OK, Data: launchChkData(check, results, func(claim clearinghouse.Claim) []*wire.Element {
			return []*wire.Element{launchNS.Text("claimKey", claim.Key)}
		})}
	},
	readCreate: readDraft05Create,
	creData:    launchCreData,
	readTarget: func(c *command) (launchTarget, error) {
		target, err := readLaunchTarget(c)
		target.includeMark = true
		return target, err
	},
	infData: launchInfData,
}

func readDraft05Check(c *command) (launchCheck, error) {
	check, err := readLaunchCheck(c)
	switch {
	case err != nil || check.form == plainCheck:
		return check, err
	case c.extension(launchNS).Attr("type") != "":
		return check, wire.Refuse(wire.SyntaxError, "A launch check has no type in draft-05")
	case check.phase.Value != "claims1" && check.phase.Value != "claims2":
		return check, wire.Refuse(wire.PolicyError, "A claims check's phase is claims1 or claims2")
	}
	return check, nil
}

func readDraft05Create(c *command) (launchCreate, error) {
	create, err := readLaunchCreate(c, "timestamp", "source")
	switch {
	case err != nil || !c.extension(launchNS).Exists():
		return create, err
	case create.wants != "":
		return create, wire.Refuse(wire.SyntaxError, "A launch create has no type in draft-05")
	case min(len(create.marks), 1)+len(create.notices) != 1:
		return create, wire.Refuse(wire.SyntaxError, "A launch create holds either marks or one notice in draft-05")
	}
	return create, nil
}
