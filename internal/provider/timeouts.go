package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"github.com/launchphase/terraform-provider-epp/internal/dispatch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
)

func timeoutsAttribute(ctx context.Context) schema.Attribute {
	const rest = ", such as `30m`. After it no new command is sent. By default there is no limit."
	attribute := timeouts.Attributes(ctx, timeouts.Opts{
		Create: true, CreateDescription: "How long the first apply may take, the wait for `submit_at` included" + rest,
		Read: true, ReadDescription: "How long a refresh may take" + rest,
		Update: true, UpdateDescription: "How long a later apply may take" + rest,
		Delete: true, DeleteDescription: "How long a withdrawal may take" + rest,
	})
	if nested, ok := attribute.(schema.SingleNestedAttribute); ok {
		nested.MarkdownDescription = "Limits on whole operations. The provider's `command_timeout` limits each command."
		return nested
	}
	return attribute
}

// schedule gives a batch its times. isCreate says which of the time-outs will apply.
func (m submissionModel) schedule(ctx context.Context, batch *filing.Batch, isCreate bool) {
	batch.Opening = dispatch.Opening{At: timeOf(m.SubmitAt), Grace: dispatch.DefaultGrace}
	if grace, err := time.ParseDuration(m.OpeningGrace.ValueString()); err == nil {
		batch.Opening.Grace = grace
	}
	timeout := m.Timeouts.Update
	if isCreate {
		timeout = m.Timeouts.Create
	}
	// One that is not known yet counts as none, and apply reports one that is wrong.
	batch.Timeout, _ = timeout(ctx, 0)
}

// limit applies one of a resource's timeouts. There is none by default, since
// command_timeout bounds each command and submit_at may be far off.
func limit(ctx context.Context, timeout func(context.Context, time.Duration) (time.Duration, diag.Diagnostics), diags *diag.Diagnostics) (context.Context, context.CancelFunc) {
	duration, timeoutDiags := timeout(ctx, 0)
	diags.Append(timeoutDiags...)
	if duration <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, duration)
}
