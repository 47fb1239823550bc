package sandbox

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// SetToken makes a name need an allocation token (RFC 8495). An empty token frees it.
func (r *Registry) SetToken(name, token string) error {
	if err := r.checkDomainName(name); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.tokens[name] = token
	return nil
}

// acceptEvidence checks a create's token, marks and notices, and keeps them in d.
// Codes and unsigned marks are left for the operator to validate.
func (r *Registry) acceptEvidence(d *Domain, phase Phase, launch launchCreate) error {
	switch required := r.tokens[d.Name]; {
	case required != "" && d.AllocationToken == "":
		return wire.Refuse(wire.AuthorizationError, "%s needs an allocation token", d.Name)
	case required != d.AllocationToken:
		return wire.Refuse(wire.AuthorizationError, "The allocation token does not apply to %s", d.Name)
	case phase.NeedsMark && len(launch.marks) == 0:
		return wire.Refuse(wire.ParameterMissing, "The %s phase needs a mark", phase.ID())
	}
	label := labelOf(d.Name)
	for _, mark := range launch.marks {
		if mark.encoded != "" {
			signed, err := r.TMCH.VerifySMD(r.habits.withoutArmour(mark.encoded), label)
			if err != nil {
				return err
			}
			mark.SMDID, mark.Name, mark.XML, mark.encoded = signed.ID, signed.MarkName, signed.MarkXML, signed.Encoded
		}
		d.Marks = append(d.Marks, mark)
	}
	d.Notices, d.ApplicationInfo = launch.notices, launch.applicationInfo
	hasClaims := r.dialect.readCheck != nil
	return r.checkNotices(d.Name, d.Notices, hasClaims && phase.NeedsNotices && len(d.Marks) == 0)
}

func (r *Registry) checkNotices(name string, notices []clearinghouse.Notice, required bool) error {
	label := labelOf(name)
	claim, listed := r.TMCH.Claim(label)
	if len(notices) > 0 && (!listed || !r.inClaimsPeriod(tldOf(name))) {
		return wire.Refuse(wire.StatusProhibits, "The label %s has no claim, so it takes no claims notice", label)
	}
	outstanding := claim.Validators
	if r.config.Dialect != RFC8334 && listed {
		// The other dialects carry one notice and cannot say whose it is.
		outstanding = []string{clearinghouse.TMCH}
	}
	for _, notice := range notices {
		if !slices.Contains(outstanding, notice.Validator()) {
			return wire.Refuse(wire.PolicyError, "The label %s needs no further notice from validator %s", label, notice.Validator())
		}
		if err := r.TMCH.VerifyNotice(notice, label); err != nil {
			return err
		}
		outstanding = without(outstanding, notice.Validator())
	}
	if required && len(outstanding) > 0 {
		return wire.Refuse(wire.StatusProhibits, "The label %s needs a claims notice from validator %s", label, outstanding[0])
	}
	return nil
}
