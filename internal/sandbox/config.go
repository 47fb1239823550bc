package sandbox

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// The accounts that a registry has unless Config names others.
var (
	Acme  = Account{ID: "acme", Password: "acme-password"}
	Rival = Account{ID: "rival", Password: "rival-password"}
)

// Account is a registrar's login. A password of over 16 characters has to be
// sent with RFC 8807.
type Account struct{ ID, Password string }

// Config describes a registry. The zero Config is ready to use.
type Config struct {
	Dialect  Dialect          // default: RFC8334
	TLD      string           // default: "example"
	MoreTLDs []string         // served beside TLD
	ServerID string           // the greeting's svID; default: "EPP sandbox"
	Accounts []Account        // default: Acme and Rival
	Phases   []Phase          // the open phases; nil means DefaultPhases
	Now      func() time.Time // the registry's clock; default: time.Now. Latency and time-outs ignore it.

	FeeVersions   []FeeVersion // nil means Fee10; empty, as NoFees is, means that no price is quoted
	StandardPrice Price        // default: 10.00 USD a year

	HostAttributes  bool // name servers are <hostAttr>, and there are no host objects
	NoContacts      bool // a registrant or contact is refused, and there are no contact objects
	Redemption      bool // a deleted domain stays, as pendingDelete, until the operator purges or restores it
	MaxFailedLogins int  // wrong passwords in a row that lock an account; default: 3

	MoreExtensions     []string // namespaces, such as NamestoreURI, that are offered and implemented
	ExtraExtensions    []string // namespaces that are offered, accepted on any command and recorded
	WithheldExtensions []string // namespaces, such as LoginSecurityURI, that are not offered

	Settings Settings
	Habits   Habits

	// OnFrame sees every frame in both directions. Sessions call it concurrently.
	OnFrame func(Frame)
}

// Frame is one frame's XML, which must not be modified.
type Frame struct {
	Session    int
	FromClient bool
	XML        []byte
	// OffSchema marks a frame that the published schemas reject on purpose: it
	// uses one of Config.ExtraExtensions, or shows a habit such as StatusInDomain.
	OffSchema bool
}

func (c Config) complete() (Config, error) {
	c.Dialect = cmp.Or(c.Dialect, RFC8334)
	c.TLD = cmp.Or(c.TLD, "example")
	c.ServerID = cmp.Or(c.ServerID, "EPP sandbox")
	c.MaxFailedLogins = cmp.Or(c.MaxFailedLogins, 3)
	if c.Now == nil {
		c.Now = time.Now
	}
	if len(c.Accounts) == 0 {
		c.Accounts = []Account{Acme, Rival}
	}
	if c.Phases == nil {
		c.Phases = DefaultPhases(c.Dialect)
	}
	if c.FeeVersions == nil {
		c.FeeVersions = []FeeVersion{Fee10}
	}
	if len(c.StandardPrice.Fees) == 0 {
		c.StandardPrice.Fees = []Fee{{Description: registrationFee, Amount: "10.00"}}
	}
	c.StandardPrice.Currency = cmp.Or(c.StandardPrice.Currency, "USD")
	return c, c.check()
}

// TLDs returns all that the registry serves.
func (c Config) TLDs() []string { return append([]string{c.TLD}, c.MoreTLDs...) }

func (c Config) check() error {
	if dialects[c.Dialect] == nil {
		return fmt.Errorf("there is no dialect %q: use one of %v", c.Dialect, Dialects)
	}
	for _, tld := range c.TLDs() {
		if !isHostName("nic." + tld) {
			return fmt.Errorf("%q is not a TLD: give it in lower case, as an A-label, with no leading dot", tld)
		}
	}
	if !hasLength(c.ServerID, 3, 64) {
		return fmt.Errorf("the server ID %q must have 3 to 64 characters", c.ServerID)
	}
	for _, a := range c.Accounts {
		if !isClientID(a.ID) || len(a.Password) < minPassword {
			return fmt.Errorf("account %q needs an ID of 3 to 16 characters and a password of at least 6", a.ID)
		}
	}
	for _, version := range c.FeeVersions {
		if !slices.Contains(PriceExtensions, version) {
			return fmt.Errorf("there is no fee version %q: use any of %v", version, PriceExtensions)
		}
	}
	return nil
}
