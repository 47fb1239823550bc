package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
)

// defineHabits declares a flag for each habit. Each defaults to its present value.
func defineHabits(flags *flag.FlagSet, h *sandbox.Habits) {
	for _, s := range habitSwitches(h) {
		flags.BoolVar(s.value, s.name, *s.value, "habit: "+s.usage)
	}
	flags.IntVar(&h.MinLabelLength, "min-label-length", h.MinLabelLength,
		"habit: refuse a check or create with a shorter label; 0 is no limit")
	choice(flags, &h.LaunchInfo, "launch-info", "habit: how a launch info is answered",
		"default", sandbox.InfoFirstHidingID, sandbox.InfoFirstShowingID, sandbox.InfoUnimplemented, sandbox.InfoIgnored)
	choice(flags, &h.Poll, "poll", "habit: the poll messages to queue",
		"default", sandbox.PollInfoOnly, sandbox.PollFinalOnly, sandbox.PollNoName, sandbox.PollText, sandbox.PollNone)
	phaseFlag(flags, &h.ReplyPhase, "reply-phase", "habit: answer each launch create with this `phase`, or none")
	phaseFlag(flags, &h.ClaimsCheckPhase, "claims-check-phase", "habit: serve a claims check only for this `phase`, or none")
	flags.Func("quote-currency", "habit: label every quote with this `currency`, or none", func(text string) error {
		h.QuoteCurrency = strings.TrimPrefix(text, off)
		return nil
	})
	textFlag(flags, &h.SponsorSuffix, "sponsor-suffix", "habit: add this `text` to the account's ID in replies, or none")
	textFlag(flags, &h.RefusedExtension, "refused-extension", "habit: offer this `namespace` but refuse it at login, or none")
	omitFlag(flags, &h.Omit)
}

type habitSwitch struct {
	value       *bool
	name, usage string
}

func habitSwitches(h *sandbox.Habits) []habitSwitch {
	return []habitSwitch{
		{&h.CreateAnswers1000, "create-answers-1000", "answer an application's create with 1000"},
		{&h.RegisterOutright, "register-outright", "register the name where an application was asked for"},
		{&h.ForeignInfoRefused, "foreign-info-refused", "answer 2201 to an info on another account's domain"},
		{&h.WithdrawalRefused, "withdrawal-refused", "answer 2304 to a withdrawal"},
		{&h.WithdrawalDeferred, "withdrawal-deferred", "answer 1001 to a withdrawal and keep the application as cancelled"},
		{&h.UnknownApplication2201, "unknown-application-2201", "answer 2201 for an unknown application"},
		{&h.ClaimsCheckEnds, "claims-check-ends", "answer 2304 to a claims check after the claims period"},
		{&h.PollOnCreate, "poll-on-create", "queue a poll message for each new application"},
		{&h.StatusInDomain, "status-in-domain", "show an application's status in domain:status only"},
		{&h.OddPrefixes, "odd-prefixes", "use generated namespace prefixes in replies"},
		{&h.ShuffleChecks, "shuffle-checks", "answer checks in another order"},
		{&h.FeePhaseRefused, "fee-phase-refused", "answer 2306 to a fee check that names a phase"},
		{&h.HideApplicationID, "hide-application-id", "leave the application's ID out of a create's reply"},
		{&h.AvailCheckGarbled, "avail-check-garbled", "answer a launch availability check with an empty result code"},
		{&h.ReusedTransactionIDCloses, "reused-transaction-id-closes", "close the connection on a reused clTRID"},
		{&h.LaunchPrefixRequired, "launch-prefix-required", "answer 2101 to any prefix but launch:"},
		{&h.LargeCheck2004, "large-check-2004", "answer 2004 to a check with too many names"},
		{&h.CheckTypeRequired, "check-type-required", "answer 2101 to a launch check with no type"},
		{&h.TrademarkCheckAsClaims, "trademark-check-as-claims", "answer a trademark check as a claims check"},
		{&h.QuoteWithoutClass, "quote-without-class", "leave the class out of quotes"},
		{&h.ChargeListsStandard, "charge-lists-standard", "state the standard price in charge-1.0 too"},
		{&h.LaunchCheckDropsFees, "launch-check-drops-fees", "ignore a fee check beside a launch check"},
		{&h.FeeOptional, "fee-optional", "sell a premium name without the fee extension"},
		{&h.FeeCurrencyIgnored, "fee-currency-ignored", "ignore the currency that a create acknowledges"},
		{&h.PlainCreate2304, "plain-create-2304", "answer 2304 to a plain create while only applications are taken"},
		{&h.OpenPhaseRefused, "open-phase-refused", "answer 2101 to a launch create in the open phase"},
		{&h.SunriseNeedsEncodedMark, "sunrise-needs-encoded-mark", "answer 2101 to a sunrise create with no encoded signed mark"},
		{&h.ArmouredMark2306, "armoured-mark-2306", "answer 2306 to a signed mark with BEGIN or END lines"},
		{&h.ClaimsPhaseNeedsNotice, "claims-phase-needs-notice", "answer 2306 to any claims create with no notice"},
		{&h.NoticeDatesNeedFraction, "notice-dates-need-fraction", "answer 2003 to a notice date with no fraction or no Z"},
		{&h.NoticeAcceptedBeforeExpiry, "notice-accepted-before-expiry", "answer 2003 to a notice not accepted before its expiry"},
		{&h.StaleNotice2003, "stale-notice-2003", "answer 2003 to a notice accepted over 48 hours ago"},
		{&h.NoticeChecksumLowerCase, "notice-checksum-lower-case", "answer 2306 to a notice checksum in upper case"},
		{&h.LaunchInfoNeedsApplication, "launch-info-needs-application", "answer 2303 to a launch info that fits no application of the account's"},
		{&h.StatusAlsoInDomain, "status-also-in-domain", "show an application's status in domain:status too"},
		{&h.RepeatedWithdrawal2306, "repeated-withdrawal-2306", "answer 2306 to an unknown application's withdrawal if its name has another"},
		{&h.ContactChangeBlanks, "contact-change-blanks", "blank the numbers and email that a contact's change leaves out"},
		{&h.UpdatesPending, "updates-pending", "answer 1001 to an update, and hold it for the pending command"},
		{&h.ContactIDAssigned, "contact-id-assigned", "keep a new contact under an ID of the registry's own"},
		{&h.DiscloseDropped, "disclose-dropped", "drop a contact's disclose"},
		{&h.DiscloseInverted, "disclose-inverted", "show a disclose with the other flag and the other fields"},
		{&h.StreetDropped, "street-dropped", "drop a contact's street"},
		{&h.PostalCodeUpperCase, "postal-code-upper-case", "store a postal code in capitals"},
		{&h.OnlyTechContact, "only-tech-contact", "need a registrant and a tech contact, and drop the other roles"},
		{&h.ResellerContact, "reseller-contact", "add a contact of the type reseller to each domain info"},
		{&h.ApplicationsFixed, "applications-fixed", "answer 2102 to the update or delete of an application"},
		{&h.IDNTableRequired, "idn-table-required", "answer 2003 to an internationalised name with no table"},
		{&h.ApplicationInfoRequired, "application-info-required", "answer 2003 to a create with no application info"},
		{&h.WholeSMDFile, "whole-smd-file", "take a signed mark only as its whole file"},
	}
}

func omitFlag(flags *flag.FlagSet, omit *sandbox.Omissions) {
	all := sandbox.AllOmissions
	usage := fmt.Sprintf("habit: leave this `list` out of domain infos, with commas, from %v, or none", all)
	flags.Func("omit", usage, func(text string) error {
		*omit = 0
		for _, word := range splitList(text) {
			index := slices.IndexFunc(all, func(o sandbox.Omissions) bool { return o.String() == word })
			if index < 0 {
				return fmt.Errorf("use any of %v, or none", all)
			}
			*omit |= all[index]
		}
		return nil
	})
}
