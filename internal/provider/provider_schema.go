package provider

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/float64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	providerschema "github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
)

// Schema describes the provider block.
func (p *Provider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	text := func(description string, validators ...validator.String) providerschema.StringAttribute {
		return providerschema.StringAttribute{Optional: true, MarkdownDescription: description, Validators: validators}
	}
	secret := func(description string) providerschema.StringAttribute {
		return providerschema.StringAttribute{Optional: true, Sensitive: true, MarkdownDescription: description}
	}
	count := func(description string, most int64) providerschema.Int64Attribute {
		return providerschema.Int64Attribute{Optional: true, MarkdownDescription: description, Validators: []validator.Int64{int64validator.Between(1, most)}}
	}
	resp.Schema = providerschema.Schema{
		MarkdownDescription: "Files and manages domain applications and registrations in a registry's launch phases, over EPP. " +
			"One provider block is one registrar account at one registry; aliases reach more.",
		Attributes: map[string]providerschema.Attribute{
			"endpoint": text("The registry's EPP server as `host` or `host:port`. The port is 700 by default. The connection always uses verified TLS 1.2 or later. Default: `EPP_ENDPOINT`."),
			"previous_endpoints": providerschema.ListAttribute{
				Optional: true, ElementType: types.StringType, Validators: stringList(isEndpoint),
				MarkdownDescription: "Addresses that the same registry had before `endpoint`. Filings that were last seen there count as seen here, and their journals are taken over.",
			},
			"client_id":           text("The registrar account's login ID. Default: `EPP_CLIENT_ID`."),
			"sponsor_id":          text("The ID under which the registry shows this account as a domain's sponsor, where that is not `client_id`. The provider learns it from each filing that it reads back, so set it only when a message asks for it.", isToken),
			"password":            secret("The account's password. One of over 16 characters needs a registry with RFC 8807. A refused password is not tried again. Default: `EPP_PASSWORD`."),
			"client_certificate":  text("The registrar's TLS certificate and any intermediates: PEM, or `filebase64()` of a PEM, DER or PKCS#12 file. Default: the file that `EPP_CLIENT_CERTIFICATE_FILE` names."),
			"client_key":          secret("The private key, in any of those forms. It is not needed where `client_certificate` has the key. Default: the file that `EPP_CLIENT_KEY_FILE` names."),
			"client_key_password": secret("The password of an encrypted key or a PKCS#12 file. Default: `EPP_CLIENT_KEY_PASSWORD`."),
			"ca_certificate":      text("The authorities to trust for the registry's certificate: PEM, or `filebase64()` of PEM or DER. Default: the file that `EPP_CA_CERTIFICATE_FILE` names, or else the system's roots."),
			"proxy_url":           secret("A proxy through which to reach the registry, such as `socks5://user:password@proxy.example:1080`. `http://` and `https://` use CONNECT. Default: `EPP_PROXY_URL`."),
			"tls_server_name":     text("The name that the registry's certificate must have, where that is not the host in `endpoint`. Default: `EPP_TLS_SERVER_NAME`."),
			"tls_legacy_ciphers": providerschema.BoolAttribute{
				Optional: true, MarkdownDescription: "Also offers cipher suites with RSA key exchange, such as the one that RFC 5734 names. They have no forward secrecy. Default: `EPP_TLS_LEGACY_CIPHERS`, or else `false`.",
			},
			"sub_product": text("The sub-product for a registry with `namestoreExt`, such as `dotCOM`. Contacts and external hosts need it. Default: `dot` and each name's top-level domain in capitals.", isToken),
			"dialect": text("The launch extension to speak: `auto` (the default), `"+strings.Join(launch.Names(), "`, `")+"`. `auto` goes by the registry's greeting, and never picks `draft-05`.",
				stringvalidator.OneOf(append(launch.Names(), "auto")...)),
			"signed_mark_encoding": text("How signed marks are sent: `encoded` as base64 (the default), `inline` as XML, or `file` as the whole `.smd` file, which some reseller gateways want.",
				stringvalidator.OneOf(string(registry.MarksEncoded), string(registry.MarksInline), string(registry.MarksAsFiles))),
			"nameserver_model": text("How the registry takes name servers: `object` (the default) for host objects that exist there, or `attribute` for plain names.",
				stringvalidator.OneOf(string(eppclient.HostObjects), string(eppclient.HostAttributes))),
			"claims_check_phase": providerschema.SingleNestedAttribute{
				Optional:            true,
				MarkdownDescription: "The phase to name in a claims check, for a registry that wants another than the filing's own claims phase or the dialect's usual one.",
				Attributes: map[string]providerschema.Attribute{
					"phase": providerschema.StringAttribute{Required: true, MarkdownDescription: "The phase, such as `claims`."},
					"name":  text("The sub-phase, such as `landrush`."),
				},
			},
			"currency":         text("The currency of prices that name none, as those of `charge-1.0` do not. Default: `USD`.", isCurrency),
			"check_batch_size": count("How many names go into one check command. It is halved when the registry refuses the size. Default: 50.", 1000),
			"preflight": text("What a failed check before filing does: `enforce` (the default) stops the filing, and `warn` lets it go ahead, for a registry whose checks mislead. "+
				"The price checks hold either way.", stringvalidator.OneOf("enforce", "warn")),

			"max_sessions":   count("The most connections to open. The number shrinks when the registry refuses one more. Default: 2.", 1000),
			"pipeline_depth": count("How many commands may await their replies on one connection. Ask the registry before you raise it. Default: 1.", 100),
			"commands_per_second": providerschema.Float64Attribute{
				Optional:            true,
				MarkdownDescription: "The most commands to send in a second, over all connections. Default: 0, which is no limit.",
				Validators:          []validator.Float64{float64validator.AtLeast(0)},
			},
			"command_timeout": text("How long to wait for a reply. A create that gets none in time becomes `unconfirmed`. Default: `60s`.", isDuration),

			"journal_dir": text("The folder of the journal, in which each create is recorded before it is sent. Default: `EPP_JOURNAL_DIR`, or else `.epp-journal`."),
			"journal_url": secret("A PostgreSQL database to keep the journal in, for teams and CI, such as `postgres://user:password@db.example/launch?sslmode=verify-full`. " +
				"What `journal_dir` holds is copied there. Default: `EPP_JOURNAL_URL`."),
			"consume_poll_queue": providerschema.BoolAttribute{
				Optional: true,
				MarkdownDescription: "Lets the provider take messages off the registrar's poll queue while it looks for an `unconfirmed` or vanished filing. Each is first saved with the journal. " +
					"Leave it off if another system reads the queue. Default: `false`.",
			},
			"resolved_filings": providerschema.MapAttribute{
				Optional: true, ElementType: types.StringType,
				MarkdownDescription: "The registry's answers about `unconfirmed` filings: client transaction ID => application ID, `\"not-filed\"`, or `\"rejected\"` for an application that is gone.",
				Validators:          []validator.Map{mapvalidator.NoNullValues(), mapvalidator.ValueStringsAre(isFilled)},
			},

			"tmch": providerschema.SingleNestedAttribute{
				Optional:            true,
				MarkdownDescription: "The Trademark Clearinghouse: what to check signed marks against, and where to get claims notices.",
				Attributes: map[string]providerschema.Attribute{
					"ca_certificates":       text("The Clearinghouse's root certificates, as PEM. With them, a signed mark must come from one of its validators.", isFilled),
					"crl":                   text("The list of revoked validator certificates, as PEM. It needs `ca_certificates`.", isFilled),
					"smd_revocation_list":   text("The list of revoked signed marks, as CSV or `filebase64()` of it.", isFilled),
					"cnis_url":              text("The HTTPS address of the Claims Notice Information Service. Default: `EPP_CNIS_URL`."),
					"cnis_username":         text("The user name for that service. Default: `EPP_CNIS_USERNAME`."),
					"cnis_password":         secret("The password for that service. Default: `EPP_CNIS_PASSWORD`."),
					"notice_template":       text("Your wording of the claims notice, which `epp_claims_notice` fills in. [Claims notices](guides/claims.md#the-wording) lists its fields.", isFilled),
					"notice_acceptance_ttl": text("How long after its acceptance a claims notice may be used. Default: `48h`.", isDuration),
				},
			},
		},
	}
}
