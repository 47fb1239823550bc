package sandbox

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) domainCheck(c *command) (wire.Reply, error) {
	err := r.checkLabelLengths(wire.ValueSyntaxError, c.Names...)
	if err != nil {
		return wire.Reply{}, err
	}
	var check launchCheck
	if r.dialect.readCheck != nil {
		if check, err = r.dialect.readCheck(c); err != nil {
			return wire.Reply{}, err
		}
	}
	if r.habits.AvailCheckGarbled && check.form == availCheck && check.phase.Value != "custom" {
		c.offSchema = true
		return wire.Reply{Garbled: true}, nil
	}
	quotes, err := r.feeCheck(c)
	if err != nil {
		return wire.Reply{}, err
	}
	var reply wire.Reply
	if check.form == claimsCheck || check.form == trademarkCheck {
		reply, err = r.checkClaims(c, check)
	} else {
		reply, err = r.checkAvailability(c, check)
	}
	reply.Extensions = append(reply.Extensions, quotes)
	return reply, err
}

// checkAvailability does not count applications, since they compete.
func (r *Registry) checkAvailability(c *command, check launchCheck) (wire.Reply, error) {
	if check.form == availCheck {
		if _, err := r.openPhase(check.phase); err != nil {
			return wire.Reply{}, err
		}
	}
	token := c.extension(tokenNS).Text()
	_, feeQuery := feeExtension(c)
	return r.availability(c, func(name string) string {
		switch required := r.tokens[name]; {
		case r.checkDomainName(name) != nil:
			return "Not a name of this registry"
		case r.domains[name] != nil:
			return reasonInUse
		case required != "" && token == "":
			return "Allocation token required"
		case required != "" && token != required:
			return "Allocation token mismatch"
		case r.priceOf(name).Premium && !feeQuery.Exists() && len(r.config.FeeVersions) > 0:
			return "Fee extension required" // RFC 8748 section 4
		}
		return ""
	})
}

func (r *Registry) checkClaims(c *command, check launchCheck) (wire.Reply, error) {
	if err := r.admitClaimsCheck(check); err != nil {
		return wire.Reply{}, err
	}
	var results []claimResult
	for _, name := range inReplyOrder(r, c, c.Names) {
		claim, listed := r.TMCH.Claim(labelOf(name))
		results = append(results, claimResult{name, listed && (check.form == trademarkCheck || r.inClaimsPeriod()), claim})
	}
	return r.dialect.checkReply(check, results), nil
}

func (r *Registry) admitClaimsCheck(check launchCheck) error {
	only := r.habits.ClaimsCheckPhase
	switch {
	case only != PhaseID{} && check.phase != only:
		return wire.Refuse(wire.UnimplementedCommand, "A claims check is served only for the %s phase", only)
	case check.form == claimsCheck && r.habits.ClaimsCheckEnds && !r.inClaimsPeriod():
		return wire.Refuse(wire.StatusProhibits, "The claims period has ended")
	case check.phase == only || slices.Contains([]string{"", "claims", "claims1", "claims2"}, check.phase.Value):
		// Clients ask in the claims phase whichever phase they will file in.
		return nil
	}
	_, err := r.openPhase(check.phase)
	return err
}
