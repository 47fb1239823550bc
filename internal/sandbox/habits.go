package sandbox

import (
	"fmt"
)

// Habits are departures from the specifications, or unusual readings of them,
// that real registries show. The zero Habits has none.
type Habits struct {
	// ReplyPhase replaces the phase of each new application or launch
	// registration. Later commands have to name it.
	ReplyPhase PhaseID
	// CreateAnswers1000 answers an application's create with 1000, not 1001.
	CreateAnswers1000 bool
	// RegisterOutright registers the name where an application was asked for.
	RegisterOutright bool
	// LaunchInfo changes how an info with the launch extension is answered.
	LaunchInfo LaunchInfo
	// ForeignInfoRefused answers 2201 to an info on another account's domain,
	// which otherwise shows the sponsor and dates but no contacts.
	ForeignInfoRefused bool
	// WithdrawalRefused answers 2304 to the delete of an application.
	WithdrawalRefused bool
	// WithdrawalDeferred answers 1001 and keeps the application, as cancelled
	// or its dialect's nearest status, until the operator's Withdraw.
	WithdrawalDeferred bool
	// UnknownApplication2201 answers 2201, not 2303, for an unknown application ID.
	UnknownApplication2201 bool
	// ClaimsCheckPhase answers 2101 to a claims check in any other phase, and
	// to the trademark form.
	ClaimsCheckPhase PhaseID
	// ClaimsCheckEnds answers 2304 to a claims check once no open phase needs notices.
	ClaimsCheckEnds bool
	// Poll chooses which poll messages are queued, and their shape.
	Poll PollShape
	// PollOnCreate also queues a message for an application's first status.
	PollOnCreate bool
	// StatusInDomain puts an application's status in <domain:status> only.
	StatusInDomain bool
	// OddPrefixes writes replies with generated namespace prefixes.
	OddPrefixes bool
	// ShuffleChecks answers a check in another order than it was asked.
	ShuffleChecks bool
	// QuoteCurrency labels every quote with this currency, whatever was asked for.
	QuoteCurrency string
	// FeePhaseRefused answers 2306 to a fee check that names a phase.
	FeePhaseRefused bool
	// SponsorSuffix follows the account's ID in every clID, crID and upID of a
	// reply, so that the sponsor's ID is not the login's.
	SponsorSuffix string
	// Omit leaves elements out of domain info replies.
	Omit Omissions
	// RefusedExtension is a namespace that the greeting offers, and that gets
	// 2103 when a login declares it.
	RefusedExtension string
	// MinLabelLength answers 2005 to a whole domain check that holds a shorter
	// label, and 2306 to a create of one.
	MinLabelLength int
	// HideApplicationID leaves the dialect's creData out of a create's reply.
	HideApplicationID bool
	// AvailCheckGarbled answers an availability launch check in any phase but
	// custom with an empty result code and no transaction IDs.
	AvailCheckGarbled bool

	// ReusedTransactionIDCloses closes the connection, with no reply and
	// nothing processed, on a clTRID that any account has used under this habit.
	ReusedTransactionIDCloses bool
	// LaunchPrefixRequired answers 2101 to a launch-1.0 element whose prefix is
	// not "launch".
	LaunchPrefixRequired bool

	// LargeCheck2004 answers 2004, not 2306, to a check over Settings.MaxCheckNames.
	LargeCheck2004 bool
	// CheckTypeRequired answers 2101 to an RFC 8334 launch check with no type.
	CheckTypeRequired bool
	// TrademarkCheckAsClaims names the claims phase in the reply to a trademark check.
	TrademarkCheckAsClaims bool

	// QuoteWithoutClass gives a quote no class, and no sign of being standard.
	QuoteWithoutClass bool
	// ChargeListsStandard states the standard price in charge-1.0 too.
	ChargeListsStandard bool
	// LaunchCheckDropsFees ignores a fee check that comes with a launch check.
	LaunchCheckDropsFees bool
	// FeeOptional offers and charges a premium name without the fee extension.
	FeeOptional bool
	// FeeCurrencyIgnored compares only the amount that a create acknowledges, and
	// labels the receipt with QuoteCurrency, if that is set.
	FeeCurrencyIgnored bool

	// PlainCreate2304 answers 2304, not 2306, to a create with no launch
	// extension while the only open phases take applications.
	PlainCreate2304 bool
	// OpenPhaseRefused answers 2101 to a launch create that names the open phase.
	OpenPhaseRefused bool
	// SunriseNeedsEncodedMark answers 2101 to a sunrise create with no signed
	// mark in base64.
	SunriseNeedsEncodedMark bool
	// ArmouredMark2306 answers 2306, not 2005, to a signed mark that has its
	// file's BEGIN or END line.
	ArmouredMark2306 bool

	// ClaimsPhaseNeedsNotice answers 2306 to a create that names the claims
	// phase and has no notice, even for a label with no claim.
	ClaimsPhaseNeedsNotice bool
	// NoticeDatesNeedFraction answers 2003 unless a notice's dates end in a
	// fraction of 1 to 3 digits and Z.
	NoticeDatesNeedFraction bool
	// NoticeAcceptedBeforeExpiry answers 2003 unless a notice's acceptance
	// precedes its notAfter.
	NoticeAcceptedBeforeExpiry bool
	// StaleNotice2003 answers 2003, not 2004, to an acceptance over 48 hours old.
	StaleNotice2003 bool
	// NoticeChecksumLowerCase answers 2306 to a notice ID with upper-case digits.
	NoticeChecksumLowerCase bool

	// LaunchInfoNeedsApplication answers 2303 to a launch info that fits none
	// of the account's applications, even if the name is registered.
	LaunchInfoNeedsApplication bool
	// StatusAlsoInDomain is StatusInDomain, but the dialect's infData keeps the status.
	StatusAlsoInDomain bool
	// RepeatedWithdrawal2306 answers 2306, not 2303, to the withdrawal of an
	// unknown application while its name has another.
	RepeatedWithdrawal2306 bool
	// ContactChangeBlanks makes a chg that sets a contact's voice, fax or email
	// blank those of the three that it leaves out.
	ContactChangeBlanks bool

	// UpdatesPending answers 1001 to an update, which then awaits DecideUpdates.
	UpdatesPending bool
	// ContactIDAssigned keeps a new contact under an ID of the registry's own.
	ContactIDAssigned bool
	// DiscloseDropped takes a contact's disclose and does not store it.
	DiscloseDropped bool
	// DiscloseInverted shows a disclose with the other flag and the other fields.
	DiscloseInverted bool
	// StreetDropped takes a contact's street and does not store it.
	StreetDropped bool
	// PostalCodeUpperCase stores a postal code in capitals.
	PostalCodeUpperCase bool
	// OnlyTechContact needs a registrant and a tech contact, and silently drops the other roles.
	OnlyTechContact bool
	// ResellerContact adds a contact of the type reseller to each domain info.
	ResellerContact bool
	// ApplicationsFixed answers 2102 to the update or delete of an application.
	ApplicationsFixed bool
	// IDNTableRequired answers 2003 to the create of an internationalised name with no table.
	IDNTableRequired bool
	// ApplicationInfoRequired answers 2003 to a create with no application info or intended use.
	ApplicationInfoRequired bool
	// WholeSMDFile takes a signed mark only as its whole file, as a reseller gateway may.
	WholeSMDFile bool
}

// LaunchInfo is a way to answer an info that has the launch extension. By
// default, one that names an application phase but no ID gets 2003.
type LaunchInfo string

// The values of Habits.LaunchInfo.
const (
	InfoFirstHidingID  LaunchInfo = "first-hiding-id"  // with no ID, the account's first application, less its ID
	InfoFirstShowingID LaunchInfo = "first-showing-id" // the same, with its ID
	InfoUnimplemented  LaunchInfo = "unimplemented"    // 2103
	InfoIgnored        LaunchInfo = "ignored"          // answered as a plain info
)

// PollShape is a way to report status changes. By default they are
// <domain:infData> until the decision, which is <domain:panData>; both come
// with the dialect's own infData.
type PollShape string

// The values of Habits.Poll.
const (
	PollInfoOnly  PollShape = "info-only"  // <domain:infData> for decisions too, so no transaction ID
	PollFinalOnly PollShape = "final-only" // decisions only
	PollNoName    PollShape = "no-name"    // the dialect's infData alone, so no domain name
	PollText      PollShape = "text"       // English text alone
	PollNone      PollShape = "none"       // no messages
)

// Habits returns the current habits.
func (r *Registry) Habits() Habits {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.habits
}

// SetHabits replaces the habits.
func (r *Registry) SetHabits(habits Habits) error {
	for _, phase := range []PhaseID{habits.ReplyPhase, habits.ClaimsCheckPhase} {
		if err := r.dialect.checkPhase(phase); err != nil && phase != (PhaseID{}) {
			return err
		}
	}
	if habits.QuoteCurrency != "" && !currencyPattern.MatchString(habits.QuoteCurrency) {
		return fmt.Errorf("%q is not a currency such as USD", habits.QuoteCurrency)
	}
	if err := r.checkSponsorSuffix(habits.SponsorSuffix); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.habits = habits
	return nil
}

func (r *Registry) checkSponsorSuffix(suffix string) error {
	for _, a := range r.config.Accounts {
		if id := a.ID + suffix; !isClientID(id) {
			return fmt.Errorf("the sponsor ID %q would have over 16 characters", id)
		}
	}
	return nil
}
