package preflight

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

func validator(id string) string { return cmp.Or(strings.ToLower(id), tmch.ValidatorID) }

// needsNotice is false where a mark stands in for the notice (RFC 9361 section 5.2).
func (o Order) needsNotice() bool {
	return o.Phase.Value != "sunrise" && len(o.SignedMarks)+len(o.Marks) == 0
}

func (r *run) checkNotices(ctx context.Context, candidates []*Checked) error {
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(c *Checked) bool { return !c.order.needsNotice() && len(c.order.Notices) == 0 })
	var answers claims
	var trademarks map[string]launch.Claim
	var err error
	if r.dialect != nil {
		answers, err = r.askForClaims(ctx, candidates)
	}
	if r.dialect != nil && r.isEve && err == nil {
		trademarks, err = r.askForTrademarks(ctx, candidates, answers)
	}
	if err != nil {
		return err
	}
	for _, c := range candidates {
		claim, asked := answers[c.order.Name]
		trademark, isTrademark := trademarks[c.order.Name]
		switch {
		case isTrademark:
			r.matchNotices(c, &trademark)
		case !asked, eppclient.Refused(claim.Err) && (r.isEve || !r.expectsClaimsCheck(c.order)):
			r.matchNotices(c, nil)
		case claim.Err != nil:
			c.Problems.Warn("name", "Claims not checked", "It is not known whether a trademark claim matches %s: %v.", c.order.Name, claim.Err)
			r.matchNotices(c, nil)
		default:
			r.matchNotices(c, &claim.Value)
		}
		if isTrademark && !c.order.isInClaimsPhase() {
			c.doubtedNotices = c.order.Notices
		}
		if claim := cmp.Or(ifExists(claim.Value), ifExists(trademark)); claim != nil && c.order.needsNotice() {
			// Only a claims phase is sure to want a notice for a trademark, and an open phase may end the claims period.
			mayLapse := isTrademark && !c.order.isInClaimsPhase() || r.isEve && c.order.Phase.Value == "open"
			r.requireNotices(c, *claim, mayLapse)
		}
	}
	return nil
}

func ifExists(claim launch.Claim) *launch.Claim {
	if !claim.Exists {
		return nil
	}
	return &claim
}

// expectsClaimsCheck is false where a refusal is the usual answer, as it is once the claims period has ended.
func (r *run) expectsClaimsCheck(o Order) bool {
	return r.account.Config.ClaimsCheckPhase != (launch.Phase{}) || o.isInClaimsPhase()
}

// matchNotices checks the notices that the claim calls for, and leaves out the others, since
// registries refuse a needless one. With a nil claim all are kept, and on the eve all that are valid.
func (r *run) matchNotices(c *Checked, claim *launch.Claim) {
	o := &c.order
	var kept []launch.Notice
	for i, notice := range o.Notices {
		attribute := fmt.Sprintf("notices[%d]", i)
		switch {
		case claim == nil, callsFor(*claim, notice):
		case r.config.WarnOnly:
			c.Problems.Warn(attribute, "Notice may be needless", "The claims check shows no such claim on %s. With preflight = \"warn\" the notice is sent all the same.", o.Name)
		case r.isEve && r.isValid(*o, notice):
			c.doubtedNotices = append(c.doubtedNotices, notice)
		default:
			continue
		}
		r.checkNotice(c, attribute, notice)
		kept = append(kept, notice)
	}
	isTrimmed := len(kept) < len(o.Notices)
	o.Notices = kept
	if isTrimmed {
		// The dialect may have no create form for what is left.
		r.checkExpressible(c)
	}
}

func (r *run) isValid(o Order, notice launch.Notice) bool {
	trial := &Checked{order: o}
	r.checkNotice(trial, "", notice)
	return len(trial.Problems) == 0
}

func callsFor(claim launch.Claim, notice launch.Notice) bool {
	return claim.Exists && (len(claim.Keys) == 0 || slices.ContainsFunc(claim.Keys, func(key launch.ClaimKey) bool {
		return validator(key.ValidatorID) == validator(notice.ValidatorID)
	}))
}

const howToAccept = `Read the notice:

  data "epp_claims_notice" "this" { name = %[1]q }
  output "notice" { value = data.epp_claims_notice.this }

If the registrant accepts it, copy its id and not_after, and add the time of acceptance:

  notices = [{ id = "...", not_after = "...", accepted_at = "..." }]

In a portfolio, put that list under the name. In a table, fill in the columns Notice ID, Notice expiry and Accepted at.`

// requireNotices only warns of a claim that may not count once the phase has opened.
func (r *run) requireNotices(c *Checked, claim launch.Claim, mayLapse bool) {
	o := c.order
	keys := claim.Keys
	if len(keys) == 0 && len(o.Notices) == 0 {
		keys = []launch.ClaimKey{{}}
	}
	for _, key := range keys {
		id := validator(key.ValidatorID)
		switch {
		case slices.ContainsFunc(o.Notices, func(notice launch.Notice) bool { return validator(notice.ValidatorID) == id }):
		case mayLapse:
			c.Problems.Warn("notices", "Claims notice may be needed", "%[1]s matches a trademark. If the claims period runs once the phase has opened, "+
				"the registry will refuse it without a notice. "+howToAccept, o.Name)
		case id == tmch.ValidatorID:
			r.flag(c, "notices", "Claims notice needed", "%[1]s matches a trademark, so the registrant must read and accept a claims notice. "+howToAccept, o.Name)
		default:
			r.flag(c, "notices", "Claims notice needed", "%s has a claim at the validator %q, under the key %s. Get the notice from that validator and, "+
				"if the registrant accepts it, add it to notices with validator_id = %[2]q.", o.Name, key.ValidatorID, key.Key)
		}
	}
}

// checkNotice makes the checks of RFC 9361 section 5.3.2.
func (r *run) checkNotice(c *Checked, attribute string, notice launch.Notice) {
	const again = "Get a new notice with data.epp_claims_notice and have the registrant accept it."
	name, at := c.order.Name, r.at.Format(time.RFC3339)
	expires := !notice.NotAfter.IsZero()
	switch {
	case expires && notice.NotAfter.Before(r.at):
		r.flag(c, attribute+".not_after", "Claims notice expired", "The notice for %s ends at %s, and the create would be sent at %s by the registry's clock. %s",
			name, notice.NotAfter.Format(time.RFC3339), at, again)
	case notice.AcceptedAt.After(r.account.Client.Now().Add(lifecycle.ClockAllowance)):
		r.flag(c, attribute+".accepted_at", "Claims notice accepted in the future", "The notice for %s is accepted at %s, which the registry's clock has not reached. "+
			"Give the time at which the registrant did accept it, and check its zone.", name, notice.AcceptedAt.Format(time.RFC3339))
	case r.at.Sub(notice.AcceptedAt) > r.config.NoticeAcceptanceTTL:
		r.flag(c, attribute+".accepted_at", "Claims notice accepted too long ago", "The notice for %s was accepted at %s, more than %s (notice_acceptance_ttl) before %s. %s",
			name, notice.AcceptedAt.Format(time.RFC3339), r.config.NoticeAcceptanceTTL, at, again)
	}
	if expires && validator(notice.ValidatorID) == tmch.ValidatorID {
		if err := tmch.CheckNoticeID(notice.ID, c.order.label(), notice.NotAfter); err != nil {
			r.flag(c, attribute+".id", "Claims notice does not fit", "The notice %s is not one for %s with this not_after: %v.", notice.ID, name, err)
		}
	}
}
