package sandbox

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

var (
	noticeDateNames = []string{"notAfter", "acceptedDate", "accepted", "timestamp"}
	fractionPattern = regexp.MustCompile(`\.[0-9]{1,3}Z$`)
)

// checkCreateForm makes the refusals that habits add to a domain create.
// They come before the registry's own rules, whose codes differ.
func (r *Registry) checkCreateForm(launch launchCreate) error {
	err := cmp.Or(
		r.habits.checkPhaseForm(launch),
		r.habits.checkArmour(launch.marks),
		r.habits.checkNoticeDates(launch.noticeNodes))
	for _, notice := range launch.notices {
		err = cmp.Or(err, r.habits.checkNotice(notice, r.now()))
	}
	return err
}

func (h Habits) checkPhaseForm(launch launchCreate) error {
	phase := launch.phase.Value
	hasEncodedMark := slices.ContainsFunc(launch.marks, func(m Mark) bool {
		return m.encoded != "" && !m.Inline
	})
	switch {
	case h.OpenPhaseRefused && phase == Open.Value:
		return wire.Refuse(wire.UnimplementedCommand, "A launch create cannot name the open phase")
	case h.SunriseNeedsEncodedMark && phase == Sunrise.Value && !hasEncodedMark:
		return wire.Refuse(wire.UnimplementedCommand, "A sunrise create needs an encoded signed mark")
	case h.ClaimsPhaseNeedsNotice && phase == Claims.Value && len(launch.notices) == 0:
		return wire.Refuse(wire.PolicyError, "Every create in the claims phase needs a notice")
	}
	return nil
}

func (h Habits) checkArmour(marks []Mark) error {
	isArmoured := func(m Mark) bool { return strings.Contains(m.encoded, "ENCODED SMD-----") }
	isBare := func(m Mark) bool { return m.encoded != "" && !smdFile.MatchString(m.encoded) }
	if h.WholeSMDFile && slices.ContainsFunc(marks, isBare) {
		return wire.Refuse(wire.ValueSyntaxError, "A signed mark must be the whole SMD file")
	}
	if h.ArmouredMark2306 && slices.ContainsFunc(marks, isArmoured) {
		return wire.Refuse(wire.PolicyError, "The signed mark still has its file's BEGIN or END line")
	}
	return nil
}

func (h Habits) checkNoticeDates(notices []wire.Node) error {
	if !h.NoticeDatesNeedFraction {
		return nil
	}
	for _, notice := range notices {
		for _, name := range noticeDateNames {
			date := notice.Child(name)
			if date.Exists() && !fractionPattern.MatchString(date.Text()) {
				return wire.Refuse(wire.ParameterMissing, "The notice's %s needs a fraction of 1 to 3 digits and Z", name)
			}
		}
	}
	return nil
}

func (h Habits) checkNotice(notice clearinghouse.Notice, now time.Time) error {
	hasExpiry := !notice.NotAfter.IsZero() // draft-05 sends none
	acceptedLate := hasExpiry && !notice.AcceptedAt.Before(notice.NotAfter)
	hasChecksum := notice.Validator() == clearinghouse.TMCH
	switch {
	case h.NoticeAcceptedBeforeExpiry && acceptedLate:
		return wire.Refuse(wire.ParameterMissing, "The claims notice was not accepted before its expiry")
	case h.StaleNotice2003 && notice.IsStale(now):
		return wire.Refuse(wire.ParameterMissing, "The claims notice was accepted more than 48 hours ago")
	case h.NoticeChecksumLowerCase && hasChecksum && notice.ID != strings.ToLower(notice.ID):
		return wire.Refuse(wire.PolicyError, "The notice ID's checksum is not in lower case")
	}
	return nil
}

var smdFile = regexp.MustCompile(`(?s)^Marks: .*\nsmdID: .*-----BEGIN ENCODED SMD-----(.*)-----END ENCODED SMD-----\s*$`)

func (h Habits) withoutArmour(encoded string) string {
	if parts := smdFile.FindStringSubmatch(encoded); h.WholeSMDFile && parts != nil {
		return parts[1]
	}
	return encoded
}

// checkNeeds refuses a create that lacks what the registry's policy asks for.
func (h Habits) checkNeeds(d Domain, launch launchCreate) error {
	switch {
	case h.IDNTableRequired && strings.HasPrefix(d.Name, "xn--") && d.IDNTable == "":
		return wire.Refuse(wire.ParameterMissing, "An internationalised name needs its language or script")
	case h.ApplicationInfoRequired && launch.applicationInfo+d.IntendedUse == "":
		return wire.Refuse(wire.ParameterMissing, "A create needs the name's intended use")
	case h.OnlyTechContact && (d.Registrant == "" || len(d.Contacts["tech"]) == 0):
		return wire.Refuse(wire.ParameterMissing, "A create needs a registrant and a tech contact")
	}
	return nil
}
