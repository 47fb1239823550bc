// Package preflight makes the checks that come before money is spent: marks,
// notices, availability and price. It builds the create, and sends none.
package preflight

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/idn"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// Config says how strict the checks are, and what they go by.
type Config struct {
	// WarnOnly turns failed checks into warnings, except those of the price.
	WarnOnly bool
	// Trust, CNIS and NoticeTemplate may be nil.
	Trust               *tmch.Trust
	CNIS                *tmch.CNIS
	NoticeTemplate      *tmch.NoticeTemplate
	NoticeAcceptanceTTL time.Duration
}

// Checker checks orders at one registry. It is safe for concurrent use.
type Checker struct {
	config  Config
	account *registry.Account
}

// New returns a checker.
func New(config Config, account *registry.Account) *Checker {
	return &Checker{config: config, account: account}
}

// run is one run of the checks.
type run struct {
	*Checker
	purchase  purchase
	greeting  eppclient.Greeting
	dialect   launch.Dialect
	noDialect error
	// isEve is set where the checks began before the registry had to be open. What it says may then not hold.
	isEve bool
	// at is when the creates will be sent, by the registry's clock.
	at       time.Time
	verdicts map[*tmch.SignedMark]error
}

// Declare has the sessions log in with the extensions that an order needs. Before the first login that costs nothing.
func (c *Checker) Declare(order Order) {
	if order.AllocationToken != "" {
		c.account.Client.Declare(eppclient.AllocationTokens.URI)
	}
	if order.IDNTable != "" {
		c.account.Client.Declare(idn.URIs()...)
	}
	if order.hasApplicationInfo() {
		c.account.Client.Declare(launch.InfoExtensionURIs()...)
	}
	for _, extension := range order.Extensions {
		c.account.Client.Declare(extension.namespaces...)
	}
}

func (c *Checker) newRun(ctx context.Context, opening dispatch.Opening) (*run, error) {
	greeting, err := c.account.Greeting(ctx)
	if err != nil {
		return nil, err
	}
	now := c.account.Client.Now()
	r := &run{Checker: c, purchase: aFiling, greeting: greeting, isEve: opening.MayBeAhead(now), at: now, verdicts: map[*tmch.SignedMark]error{}}
	if opening.At.After(now) {
		r.at = opening.At
	}
	r.dialect, r.noDialect = c.account.Dialect(ctx, "")
	return r, nil
}

// Check returns what it found for each order, and the problems that concern them all.
func (c *Checker) Check(ctx context.Context, orders []Order, opening dispatch.Opening) ([]*Checked, problem.List) {
	if len(orders) == 0 {
		return nil, nil
	}
	r, err := c.newRun(ctx, opening)
	if err != nil {
		return nil, problem.List{registry.NoSession(err)}
	}
	if !opening.At.IsZero() && !r.greeting.ExactTime {
		return nil, problem.List{problem.New("submit_at", "The registry's clock is unknown",
			"The registry's greeting has no time with a zone, so submit_at cannot be kept. Remove it.").WithSeverity(problem.Fatal)}
	}

	all := make([]*Checked, len(orders))
	for i, order := range orders {
		all[i] = &Checked{order: order, givenNotices: order.Notices, Dialect: r.dialect, noDialect: r.noDialect, account: c.account, idn: idn.Choose(r.greeting)}
		r.checkSignedMarks(all[i])
		r.checkExpressible(all[i])
		r.checkOffered(all[i])
	}
	for _, check := range []func(context.Context, []*Checked) error{r.checkTaken, r.checkAllowed, r.checkNotices, r.checkFees} {
		if err := check(ctx, passing(all)); err != nil {
			return nil, problem.List{registry.NoSession(err)}
		}
	}

	var general problem.List
	if len(r.verdicts) > 0 {
		for _, stale := range c.config.Trust.Stale(c.account.Client.Now()) {
			general.Warn("", "TMCH list is out of date", "%s", stale)
		}
	}
	return all, general
}

func passing(all []*Checked) []*Checked {
	return slices.DeleteFunc(slices.Clone(all), func(c *Checked) bool { return c.Problems.Failed() })
}

// flag records a failed check, which stops the filing unless the provider is set to warn.
func (r *run) flag(c *Checked, attribute, summary, format string, args ...any) {
	finding := problem.New(attribute, summary, format, args...)
	if r.config.WarnOnly {
		finding = finding.WithSeverity(problem.Warning)
	}
	c.Problems.Add(finding)
}

// checkExpressible builds the create, so that what the dialect cannot carry shows at plan.
func (r *run) checkExpressible(c *Checked) {
	if c.Problems.Failed() {
		return
	}
	create, err := c.Create()
	if err == nil {
		_, err = create.Command.Prepare()
	}
	if c.order.Allocate && r.dialect != nil {
		err = errors.Join(err, CanAllocate(r.dialect))
	}
	c.Problems.Add(problem.Explain(err, "file", c.order.Name)...)
}

// CanAllocate refuses allocate = true in a dialect that has no such command.
func CanAllocate(dialect launch.Dialect) error {
	_, err := dialect.Allocate(launch.Ref{ApplicationID: "any"})
	return err
}

// checkOffered can be overridden because greetings are sometimes incomplete.
func (r *run) checkOffered(c *Checked) {
	for _, needed := range c.order.companions(c.idn) {
		if !r.greeting.Offers(needed.uri) {
			r.flag(c, needed.attribute, "Extension not offered", "%s of %s needs %s, which the registry's greeting does not offer. "+
				"Remove it, or set preflight = \"warn\" if the registry takes it all the same.", needed.attribute, c.order.Name, needed.uri)
		}
	}
	for i, extension := range c.order.Extensions {
		if uri := extension.element.URI(); !r.greeting.Offers(uri) {
			c.Problems.Warn(fmt.Sprintf("extension_xml[%d]", i), "Extension not offered", "The registry's greeting does not offer %s, so it is not "+
				"declared at login. It is sent with the create for %s all the same.", uri, c.order.Name)
		}
	}
}

// checkAllowed follows a check at the registry, so that a login has tried what the orders need.
func (r *run) checkAllowed(_ context.Context, candidates []*Checked) error {
	for _, c := range candidates {
		for _, needed := range c.order.companions(c.idn) {
			if refusal := r.account.Refusal(needed.uri); refusal != nil {
				r.flag(c, needed.attribute, "Extension not allowed", "%s of %s cannot be sent, because %v. "+
					"Remove it, or ask the registry to allow the extension.", needed.attribute, c.order.Name, refusal)
			}
		}
	}
	return nil
}

// question is what orders must have in common to share a check command.
type question struct {
	phase    launch.Phase
	token    string
	idnTable string
	years    int
	currency string
}

// extensionsFor returns what every check that asks a question carries.
func (r *run) extensionsFor(asked question) []xmltree.Element {
	extensions := eppclient.AllocationToken(asked.token)
	if extension := idn.Choose(r.greeting); asked.idnTable != "" && r.account.Client.Uses(extension.URI()) {
		extensions = append(extensions, extension.Check(asked.idnTable)...)
	}
	return extensions
}

func groupBy(candidates []*Checked, key func(Order) question) map[question][]*Checked {
	groups := map[question][]*Checked{}
	for _, c := range candidates {
		groups[key(c.order)] = append(groups[key(c.order)], c)
	}
	return groups
}

func namesOf(candidates []*Checked) []string {
	names := make([]string, len(candidates))
	for i, c := range candidates {
		names[i] = c.order.Name
	}
	return names
}
