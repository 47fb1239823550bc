package sandbox

import (
	"cmp"
	"time"
)

// LikeNamingo adds to config the habits and limits of the Namingo registry, as
// noted at its commit 7270975. A number or word that config has is kept.
//
// Namingo also takes duplicate applications, keeps a decided one and erases a
// withdrawn one, all of which the sandbox does by default.
func LikeNamingo(config Config) Config {
	config.Redemption = true

	s := &config.Settings
	s.SilentLimits = true // but it ships with its rate limit off
	s.IdleTimeout = cmp.Or(s.IdleTimeout, 120*time.Second)
	s.MaxCheckNames = cmp.Or(s.MaxCheckNames, 10)

	h := &config.Habits
	h.ReusedTransactionIDCloses = true
	h.LaunchPrefixRequired = true
	h.Poll = cmp.Or(h.Poll, PollNone)

	h.MinLabelLength = cmp.Or(h.MinLabelLength, 2)
	h.LargeCheck2004 = true
	h.CheckTypeRequired = true
	h.TrademarkCheckAsClaims = true
	h.AvailCheckGarbled = true

	h.QuoteCurrency = cmp.Or(h.QuoteCurrency, "EUR")
	h.QuoteWithoutClass = true
	h.LaunchCheckDropsFees = true
	h.FeeOptional = true
	h.FeeCurrencyIgnored = true

	h.CreateAnswers1000 = true
	h.HideApplicationID = true
	h.PlainCreate2304 = true
	h.OpenPhaseRefused = true
	h.SunriseNeedsEncodedMark = true
	h.ArmouredMark2306 = true

	h.ClaimsPhaseNeedsNotice = true
	h.NoticeDatesNeedFraction = true
	h.NoticeAcceptedBeforeExpiry = true
	h.StaleNotice2003 = true
	h.NoticeChecksumLowerCase = true

	h.LaunchInfo = cmp.Or(h.LaunchInfo, InfoFirstHidingID)
	h.LaunchInfoNeedsApplication = true
	h.StatusAlsoInDomain = true
	h.ForeignInfoRefused = true
	h.RepeatedWithdrawal2306 = true
	h.ContactChangeBlanks = true
	return config
}
