package preflight

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// ClaimsNotice gets a name's claim key from the registry and its notice from the CNIS.
func (c *Checker) ClaimsNotice(ctx context.Context, name string) (*tmch.Notice, problem.List) {
	const action = "get the claims notice for"
	if c.config.CNIS == nil {
		return nil, problem.Explain(errors.New("no CNIS is configured; set cnis_url, cnis_username and cnis_password in the provider's tmch argument"), action, name)
	}
	claims, problems := c.account.Claims(ctx, []string{name}, launch.FormClaims, launch.Phase{})
	if problems.Failed() {
		return nil, problems
	}
	keys := claims[name].Value.Keys
	i := slices.IndexFunc(keys, func(key launch.ClaimKey) bool { return validator(key.ValidatorID) == tmch.ValidatorID })
	switch {
	case !claims[name].Value.Exists:
		return nil, problem.List{problem.New("name", "No claim", "No trademark claim matches %s, so there is no notice. Use data.epp_claims to ask only for names that have one.", name)}
	case i < 0:
		return nil, problem.List{problem.New("name", "No claim key", "The registry gave no Trademark Clearinghouse key for %s. data.epp_claims shows which validator has the notice.", name)}
	}
	notice, err := c.config.CNIS.Notice(ctx, keys[i].Key)
	// RFC 9361 section 5.3.4
	switch now := c.account.Client.Now(); {
	case err != nil:
	case notice.Label != dnsname.Label(name):
		err = errors.New("the CNIS answered with the notice for " + notice.Label)
	case now.After(notice.NotAfter) || now.Add(lifecycle.ClockAllowance).Before(notice.NotBefore):
		err = fmt.Errorf("the CNIS answered with a notice that holds from %s to %s, and it is %s; try again later",
			notice.NotBefore.Format(time.RFC3339), notice.NotAfter.Format(time.RFC3339), now.Format(time.RFC3339))
	}
	return notice, problem.Explain(err, action, name)
}
