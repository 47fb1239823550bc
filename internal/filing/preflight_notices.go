package filing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

func validator(id string) string { return cmp.Or(strings.ToLower(id), tmch.ValidatorID) }

// needsNotice is false where a mark stands in for the notice (RFC 9361 section 5.2).
func (o Order) needsNotice() bool {
	return o.Phase.Value != "sunrise" && len(o.SignedMarks)+len(o.Marks) == 0
}

func (p *preflight) checkNotices(ctx context.Context, jobs []*job) error {
	jobs = slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return !j.order.needsNotice() && len(j.order.Notices) == 0 })
	var claims map[string]answer[launch.Claim]
	if p.dialect != nil {
		var err error
		claims, err = p.checkClaims(ctx, p.dialect, namesOf(jobs), launch.FormClaims, launch.Phase{})
		// A dialect that has no claims check, or not in that phase, says so with a FieldError.
		if fields := launch.FieldErrors(err); len(fields) > 0 && p.config.ClaimsCheckPhase != (launch.Phase{}) && len(jobs) > 0 {
			jobs[0].problems.warn("", "Claims not checked", "The provider's claims_check_phase cannot be used for %s: %s", jobs[0].order.Name, fields[0].Reason)
		} else if len(fields) == 0 && err != nil {
			return err
		}
	}
	for _, j := range jobs {
		claim, asked := claims[j.order.Name]
		switch {
		case !asked, eppclient.Refused(claim.err) && p.config.ClaimsCheckPhase == (launch.Phase{}):
			p.matchNotices(j, nil)
		case claim.err != nil:
			j.problems.warn("name", "Claims not checked", "It is not known whether a trademark claim matches %s: %v.", j.order.Name, claim.err)
			p.matchNotices(j, nil)
		default:
			p.matchNotices(j, &claim.value)
		}
	}
	return nil
}

// matchNotices checks the notices that the claim calls for, and leaves out the
// others, since registries refuse a needless one. With a nil claim all are kept.
func (p *preflight) matchNotices(j *job, claim *launch.Claim) {
	o := &j.order
	var kept []launch.Notice
	for i, notice := range o.Notices {
		attribute := fmt.Sprintf("notices[%d]", i)
		if claim != nil && !callsFor(*claim, notice) {
			if !p.config.WarnOnly {
				continue
			}
			j.problems.warn(attribute, "Notice may be needless", "The claims check shows no such claim on %s. With preflight = \"warn\" the notice is sent all the same.", o.Name)
		}
		p.checkNotice(j, attribute, notice)
		kept = append(kept, notice)
	}
	dropped := len(kept) < len(o.Notices)
	o.Notices = kept
	if claim != nil && claim.Exists && o.needsNotice() {
		p.requireNotices(j, *claim)
	}
	if dropped {
		// The dialect may have no create form for what is left.
		p.checkExpressible(j)
	}
}

func callsFor(claim launch.Claim, notice launch.Notice) bool {
	return claim.Exists && (len(claim.Keys) == 0 || slices.ContainsFunc(claim.Keys, func(key launch.ClaimKey) bool {
		return validator(key.ValidatorID) == validator(notice.ValidatorID)
	}))
}

const howToAccept = `Read the notice:

  data "epp_claims_notice" "this" { name = %[1]q }
  output "notice" { value = data.epp_claims_notice.this }

If the registrant accepts it, copy its id and not_after, and add the time of acceptance (in a portfolio, under the name):

  notices = [{ id = "...", not_after = "...", accepted_at = "..." }]`

func (p *preflight) requireNotices(j *job, claim launch.Claim) {
	o := j.order
	keys := claim.Keys
	if len(keys) == 0 && len(o.Notices) == 0 {
		keys = []launch.ClaimKey{{}}
	}
	for _, key := range keys {
		id := validator(key.ValidatorID)
		switch {
		case slices.ContainsFunc(o.Notices, func(notice launch.Notice) bool { return validator(notice.ValidatorID) == id }):
		case id == tmch.ValidatorID:
			p.flag(j, "notices", "Claims notice needed", "%[1]s matches a trademark, so the registrant must read and accept a claims notice. "+howToAccept, o.Name)
		default:
			p.flag(j, "notices", "Claims notice needed", "%s has a claim at the validator %q, under the key %s. Get the notice from that validator and, "+
				"if the registrant accepts it, add it to notices with validator_id = %[2]q.", o.Name, key.ValidatorID, key.Key)
		}
	}
}

// checkNotice makes the checks of RFC 9361 section 5.3.2.
func (p *preflight) checkNotice(j *job, attribute string, notice launch.Notice) {
	const again = "Get a new notice with data.epp_claims_notice and have the registrant accept it."
	name, at := j.order.Name, p.at.Format(time.RFC3339)
	expires := !notice.NotAfter.IsZero()
	switch {
	case expires && notice.NotAfter.Before(p.at):
		p.flag(j, attribute+".not_after", "Claims notice expired", "The notice for %s ends at %s, and the create would be sent at %s by the registry's clock. %s",
			name, notice.NotAfter.Format(time.RFC3339), at, again)
	case notice.AcceptedAt.After(p.client.Now().Add(clockAllowance)):
		p.flag(j, attribute+".accepted_at", "Claims notice accepted in the future", "The notice for %s is accepted at %s, which the registry's clock has not reached. "+
			"Give the time at which the registrant did accept it, and check its zone.", name, notice.AcceptedAt.Format(time.RFC3339))
	case p.at.Sub(notice.AcceptedAt) > p.config.NoticeAcceptanceTTL:
		p.flag(j, attribute+".accepted_at", "Claims notice accepted too long ago", "The notice for %s was accepted at %s, more than %s (notice_acceptance_ttl) before %s. %s",
			name, notice.AcceptedAt.Format(time.RFC3339), p.config.NoticeAcceptanceTTL, at, again)
	}
	if expires && validator(notice.ValidatorID) == tmch.ValidatorID {
		if err := tmch.CheckNoticeID(notice.ID, j.order.label(), notice.NotAfter); err != nil {
			p.flag(j, attribute+".id", "Claims notice does not fit", "The notice %s is not one for %s with this not_after: %v.", notice.ID, name, err)
		}
	}
}
