package provider

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// tracing reports whether Terraform keeps trace lines. With no level set the
// provider's logger still writes them all, and Terraform throws them away.
func tracing() bool {
	level := strings.ToLower(cmp.Or(os.Getenv("TF_LOG_PROVIDER_EPP"), os.Getenv("TF_LOG_PROVIDER"), os.Getenv("TF_LOG")))
	return !slices.Contains([]string{"", "off", "error", "warn", "info", "debug"}, level)
}

func logFrame(ctx context.Context, direction string, frame eppclient.Masked) {
	tflog.Trace(ctx, "EPP frame "+direction, map[string]any{"frame": frame})
}

func logProgress(ctx context.Context, p dispatch.Progress) {
	if p.WaitingFor > 0 {
		tflog.Info(ctx, "Waiting for submit_at", map[string]any{"remaining": p.WaitingFor.Round(time.Second).String()})
		return
	}
	tflog.Info(ctx, "Filing progress", map[string]any{
		"total": p.Total, "accepted": p.Accepted, "failed": p.Failed, "unconfirmed": p.Unconfirmed,
		"per_second": fmt.Sprintf("%.1f", p.PerSecond),
	})
}
