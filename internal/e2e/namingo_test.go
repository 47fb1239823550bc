//go:build unix

package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
)

const sunriseAndClaims = `
resource "epp_launch_application" "this" {
  name            = "acme.example"
  phase           = "sunrise"
  registrant      = "owner"
  signed_marks_wo = [file("acme.smd")]
}

resource "epp_domain" "this" {
  name       = "shop.example"
  phase      = "claims"
  registrant = "owner"
  notices    = [{ id = %q, not_after = %q, accepted_at = %q }]
}

output "statuses" {
  value = "${epp_launch_application.this.status} ${epp_domain.this.status}"
}
`

func TestLaunchAtARegistryLikeNamingo(t *testing.T) {
	w := start(t, sandbox.LikeNamingo(sandbox.Config{}))
	smd, err := w.TMCH.IssueSMD(clearinghouse.SMDRequest{Labels: []string{"acme"}})
	w.must(err)
	w.write("acme.smd", smd.File)
	w.must(w.TMCH.AddClaim("shop"))
	notice := w.TMCH.Notice("shop")
	w.configure(fmt.Sprintf(sunriseAndClaims, notice.ID, notice.NotAfter.Format(time.RFC3339), notice.AcceptedAt.Format(time.RFC3339)))
	w.says(`statuses = "unconfirmed allocated"`, "apply")

	id := w.Applications()[0].ID
	w.must(w.Advance(id, sandbox.Validated, ""))
	w.says("The registry's status for it is validated", "plan")
	w.must(w.Allocate(id))
	w.says(`statuses = "allocated allocated"`, "apply")
	w.wantLedger(sandbox.Applied, 1)
	w.wantLedger(sandbox.Registered, 1)
}
