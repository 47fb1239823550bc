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
	check, err := r.readCheck(c)
	if err != nil {
		return wire.Reply{}, err
	}
	if r.habits.AvailCheckGarbled && check.form == availCheck && check.phase.Value != "custom" {
		c.offSchema = true
		return wire.Reply{Garbled: true}, nil
	}
	var quotes *wire.Element
	if check.form == plainCheck || !r.habits.LaunchCheckDropsFees {
		if quotes, err = r.feeCheck(c); err != nil {
			return wire.Reply{}, err
		}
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

func (r *Registry) readCheck(c *command) (launchCheck, error) {
	if r.dialect.readCheck == nil {
		return launchCheck{}, nil
	}
	node := c.extension(launchNS)
	lacksType := r.config.Dialect == RFC8334 && node.Exists() && node.Attr("type") == ""
	if lacksType && r.habits.CheckTypeRequired {
		return launchCheck{}, wire.Refuse(wire.UnimplementedCommand, "A launch check needs a type")
	}
	return r.dialect.readCheck(c)
}

// checkAvailability does not count applications, since they compete.
func (r *Registry) checkAvailability(c *command, check launchCheck) (wire.Reply, error) {
	if check.form == availCheck {
		if _, err := r.openPhase(c.tld(), check.phase); err != nil {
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
		case r.priceOf(name).Premium && !feeQuery.Exists() && !c.session.uses(chargeNS) && r.premiumNeedsFee():
			return "Fee extension required" // RFC 8748 section 4
		}
		return ""
	})
}

func (r *Registry) checkClaims(c *command, check launchCheck) (wire.Reply, error) {
	if err := r.admitClaimsCheck(c.tld(), check); err != nil {
		return wire.Reply{}, err
	}
	var results []claimResult
	for _, name := range inReplyOrder(r, c, c.Names) {
		claim, listed := r.TMCH.Claim(labelOf(name))
		results = append(results, claimResult{name, listed && (check.form == trademarkCheck || r.inClaimsPeriod(tldOf(name))), claim})
	}
	if check.form == trademarkCheck && r.habits.TrademarkCheckAsClaims {
		check.phase = Claims.ID()
	}
	return r.dialect.checkReply(check, results), nil
}

func (r *Registry) admitClaimsCheck(tld string, check launchCheck) error {
	only := r.habits.ClaimsCheckPhase
	switch {
	case only != PhaseID{} && check.phase != only:
		return wire.Refuse(wire.UnimplementedCommand, "A claims check is served only for the %s phase", only)
	case check.form == claimsCheck && r.habits.ClaimsCheckEnds && !r.inClaimsPeriod(tld):
		return wire.Refuse(wire.StatusProhibits, "The claims period has ended")
	case check.phase == only || slices.Contains([]string{"", "claims", "claims1", "claims2"}, check.phase.Value):
		// Clients ask in the claims phase whichever phase they will file in.
		return nil
	}
	_, err := r.openPhase(tld, check.phase)
	return err
}
