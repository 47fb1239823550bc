package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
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
