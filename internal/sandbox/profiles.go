package sandbox

import (
	"time"
)

// Profiles imitate back ends, by name. All but Namingo's come from published material, and from no live system.
var Profiles = map[string]func() Config{
	"namingo":          func() Config { return LikeNamingo(Config{}) },
	"identity-digital": likeIdentityDigital,
	"godaddy":          likeGoDaddy,
	"centralnic":       likeCentralNic,
	"nominet":          likeNominet,
	"tucows":           likeTucows,
	"google":           likeGoogle,
	"verisign":         likeVerisign,
	"tango":            likeTango,
}

// genericTLD has what ICANN requires of every back end, and leaves out the extensions that are named.
func genericTLD(prices []FeeVersion, withheld ...string) Config {
	return Config{Redemption: true, FeeVersions: prices, WithheldExtensions: append(withheld, LoginSecurityURI)}
}

func likeIdentityDigital() Config {
	config := genericTLD([]FeeVersion{Charge10})
	config.MoreExtensions = []string{ChangePollURI}
	config.Settings.MaxCheckNames = 5
	return config
}

func likeGoDaddy() Config {
	config := genericTLD([]FeeVersion{Fee10, Fee06})
	config.ExtraExtensions = []string{"urn:ietf:params:xml:ns:neulevel-1.0"}
	config.Habits.IDNTableRequired = true
	return config
}

// likeCentralNic is one of its thick TLDs.
func likeCentralNic() Config {
	config := genericTLD([]FeeVersion{Fee05}, AllocationTokenURI)
	config.Settings = Settings{MaxCheckNames: 50, MaxSessions: 100, IdleTimeout: 300 * time.Second}
	config.Habits.OnlyTechContact = true
	return config
}

// likeNominet is one of its own TLDs.
func likeNominet() Config {
	config := genericTLD([]FeeVersion{Fee023, Fee05}, AllocationTokenURI, IDNURI)
	config.Settings.MaxSessions = 5
	config.Habits.ApplicationsFixed = true
	return config
}

func likeTucows() Config {
	config := genericTLD([]FeeVersion{Fee10, Fee07}, AllocationTokenURI)
	config.NoContacts = true
	config.Settings.Expiry = ExpiryRenew
	return config
}

func likeGoogle() Config {
	config := genericTLD([]FeeVersion{Fee012, Fee011, Fee06}, IDNURI)
	config.NoContacts = true
	config.Phases = []Phase{{Value: Sunrise.Value, NeedsMark: true}, Claims, Open}
	config.Settings = Settings{MaxCheckNames: 50, Expiry: ExpiryRenew}
	return config
}

func likeVerisign() Config {
	config := genericTLD([]FeeVersion{Fee10}, AllocationTokenURI, IDNURI)
	config.NoContacts = true
	config.MoreExtensions = []string{NamestoreURI, IDNLanguageURI, ChangePollURI}
	config.Settings.MaxCheckNames = 13
	config.Habits.IDNTableRequired = true
	return config
}

// likeTango is one of its TLDs that ask for the intended use.
func likeTango() Config {
	config := genericTLD([]FeeVersion{Fee021}, AllocationTokenURI, IDNURI)
	config.MoreExtensions = []string{TangoIDNURI, TangoMarkURI}
	config.Habits = Habits{IDNTableRequired: true, ApplicationInfoRequired: true}
	return config
}
