package provider

import (
	"cmp"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/launch"
	"github.com/launchphase/terraform-provider-epp/internal/filing"
	"github.com/launchphase/terraform-provider-epp/internal/invocation"
	"github.com/launchphase/terraform-provider-epp/internal/journal"
	"github.com/launchphase/terraform-provider-epp/internal/lifecycle"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/registry"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

const (
	defaultCheckBatchSize = 50
	defaultMaxSessions    = 2
	defaultCommandTimeout = time.Minute
	defaultAcceptanceTTL  = 48 * time.Hour
	defaultCurrency       = "USD"
	defaultJournalDir     = ".epp-journal"
)

type providerModel struct {
	Endpoint          types.String `tfsdk:"endpoint"`
	PreviousEndpoints []string     `tfsdk:"previous_endpoints"`
	ClientID          types.String `tfsdk:"client_id"`
	SponsorID         types.String `tfsdk:"sponsor_id"`
	Password          types.String `tfsdk:"password"`
	connectionModel

	Dialect            types.String      `tfsdk:"dialect"`
	SignedMarkEncoding types.String      `tfsdk:"signed_mark_encoding"`
	NameserverModel    types.String      `tfsdk:"nameserver_model"`
	ClaimsCheckPhase   *claimsPhaseModel `tfsdk:"claims_check_phase"`
	CheckBatchSize     types.Int64       `tfsdk:"check_batch_size"`
	SubProduct         types.String      `tfsdk:"sub_product"`
	Currency           types.String      `tfsdk:"currency"`
	Preflight          types.String      `tfsdk:"preflight"`

	MaxSessions       types.Int64   `tfsdk:"max_sessions"`
	PipelineDepth     types.Int64   `tfsdk:"pipeline_depth"`
	CommandsPerSecond types.Float64 `tfsdk:"commands_per_second"`
	CommandTimeout    types.String  `tfsdk:"command_timeout"`

	JournalDir       types.String      `tfsdk:"journal_dir"`
	JournalURL       types.String      `tfsdk:"journal_url"`
	ConsumePollQueue types.Bool        `tfsdk:"consume_poll_queue"`
	ResolvedFilings  map[string]string `tfsdk:"resolved_filings"`

	TMCH *tmchModel `tfsdk:"tmch"`
}

type claimsPhaseModel struct {
	Phase types.String `tfsdk:"phase"`
	Name  types.String `tfsdk:"name"`
}

type tmchModel struct {
	CACertificates      types.String `tfsdk:"ca_certificates"`
	CRL                 types.String `tfsdk:"crl"`
	SMDRevocationList   types.String `tfsdk:"smd_revocation_list"`
	CNISURL             types.String `tfsdk:"cnis_url"`
	CNISUsername        types.String `tfsdk:"cnis_username"`
	CNISPassword        types.String `tfsdk:"cnis_password"`
	NoticeTemplate      types.String `tfsdk:"notice_template"`
	NoticeAcceptanceTTL types.String `tfsdk:"notice_acceptance_ttl"`
}

func (m providerModel) engineConfig(diags *diag.Diagnostics) filing.Config {
	authorities := m.authorities(diags)
	account := m.registryConfig(authorities, diags)
	clearinghouse := cmp.Or(m.TMCH, &tmchModel{})
	config := m.journalConfig(diags)
	config.Registry, config.ResolvedFilings = account, m.ResolvedFilings
	config.Preflight = preflight.Config{
		WarnOnly:            m.Preflight.ValueString() == "warn",
		Trust:               clearinghouse.trust(diags),
		CNIS:                clearinghouse.cnis(authorities, account.Client.CommandTimeout, diags),
		NoticeTemplate:      clearinghouse.noticeTemplate(diags),
		NoticeAcceptanceTTL: durationOr(clearinghouse.NoticeAcceptanceTTL, defaultAcceptanceTTL),
	}
	return config
}

func (m providerModel) journalConfig(diags *diag.Diagnostics) filing.Config {
	return filing.Config{
		JournalDir:        cmp.Or(setting(m.JournalDir, "EPP_JOURNAL_DIR"), defaultJournalDir),
		JournalDatabase:   m.journalDatabase(diags),
		Workspace:         workspaceID(),
		Invocation:        invocation.Current(),
		PreviousEndpoints: mapSlice(m.PreviousEndpoints, normalEndpoint),
	}
}

func (m providerModel) journalDatabase(diags *diag.Diagnostics) *journal.Database {
	address := setting(m.JournalURL, "EPP_JOURNAL_URL")
	if address == "" {
		return nil
	}
	database, err := journal.ParseDatabase(address)
	if err != nil {
		// Not put on the attribute: Terraform would print that line, and the password may be written out there.
		diags.AddError("Invalid journal_url", fmt.Sprintf("journal_url cannot be used: %v.", err))
	}
	return database
}

// knownAccounts reads a provider block that has unknown values. What is unknown or invalid is left empty.
func knownAccounts(ctx context.Context, config tfsdk.Config) []lifecycle.Account {
	endpoint, clientID := types.StringUnknown(), types.StringUnknown()
	config.GetAttribute(ctx, path.Root("endpoint"), &endpoint)
	config.GetAttribute(ctx, path.Root("client_id"), &clientID)
	var previous []string
	if config.GetAttribute(ctx, path.Root("previous_endpoints"), &previous).HasError() {
		previous = []string{""}
	}
	return filing.Accounts(setting(clientID, "EPP_CLIENT_ID"), normalEndpoint(setting(endpoint, "EPP_ENDPOINT")), mapSlice(previous, normalEndpoint))
}

// knownJournal reads as much of a provider block with unknown values as leads to the journal, and reports whether that is known and valid.
func knownJournal(ctx context.Context, block tfsdk.Config) (filing.Config, bool) {
	var m providerModel
	diags := slices.Concat(
		block.GetAttribute(ctx, path.Root("journal_dir"), &m.JournalDir),
		block.GetAttribute(ctx, path.Root("journal_url"), &m.JournalURL),
		block.GetAttribute(ctx, path.Root("previous_endpoints"), &m.PreviousEndpoints),
	)
	config := m.journalConfig(&diags)
	current := knownAccounts(ctx, block)[0]
	config.Registry.Client.ClientID, config.Registry.Client.Endpoint = current.LoginID, current.Endpoint
	return config, current.IsKnown() && !m.JournalDir.IsUnknown() && !m.JournalURL.IsUnknown() && !diags.HasError()
}

// normalEndpoint converts a value that isEndpoint has passed.
func normalEndpoint(endpoint string) string {
	normal, _ := eppclient.NormalizeEndpoint(endpoint)
	return normal
}

func (m providerModel) registryConfig(authorities []*x509.Certificate, diags *diag.Diagnostics) registry.Config {
	config := registry.Config{
		Client:             m.clientConfig(authorities, diags),
		SponsorID:          m.SponsorID.ValueString(),
		SignedMarkEncoding: registry.MarkEncoding(m.SignedMarkEncoding.ValueString()),
		NameserverModel:    eppclient.NameserverModel(m.NameserverModel.ValueString()),
		Currency:           strings.ToUpper(cmp.Or(m.Currency.ValueString(), defaultCurrency)),
		CheckBatchSize:     cmp.Or(int(m.CheckBatchSize.ValueInt64()), defaultCheckBatchSize),
		ConsumePollQueue:   m.ConsumePollQueue.ValueBool(),
	}
	config.Dialect, _ = launch.ByName(m.Dialect.ValueString())
	if m.ClaimsCheckPhase != nil {
		config.ClaimsCheckPhase = phaseOf(m.ClaimsCheckPhase.Phase, m.ClaimsCheckPhase.Name)
	}
	return config
}

func (m providerModel) clientConfig(authorities []*x509.Certificate, diags *diag.Diagnostics) eppclient.Config {
	config := eppclient.Config{
		ClientID:          requiredSetting(m.ClientID, "client_id", "EPP_CLIENT_ID", diags),
		Password:          requiredSetting(m.Password, "password", "EPP_PASSWORD", diags),
		MaxSessions:       cmp.Or(int(m.MaxSessions.ValueInt64()), defaultMaxSessions),
		PipelineDepth:     cmp.Or(int(m.PipelineDepth.ValueInt64()), 1),
		CommandsPerSecond: m.CommandsPerSecond.ValueFloat64(),
		SubProduct:        m.SubProduct.ValueString(),
		CommandTimeout:    durationOr(m.CommandTimeout, defaultCommandTimeout),
	}
	var err error
	if endpoint := requiredSetting(m.Endpoint, "endpoint", "EPP_ENDPOINT", diags); endpoint != "" {
		if config.Endpoint, err = eppclient.NormalizeEndpoint(endpoint); err != nil {
			diags.AddAttributeError(path.Root("endpoint"), "Invalid endpoint", fmt.Sprintf("The endpoint cannot be used: %v.", err))
		}
	}

	config.Dial = m.transport(config.Endpoint, authorities, diags).Dial
	return config
}

func (m tmchModel) trust(diags *diag.Diagnostics) *tmch.Trust {
	trust, err := tmch.NewTrust(m.CACertificates.ValueString(), m.CRL.ValueString(), m.SMDRevocationList.ValueString())
	if err != nil {
		at := path.Root("tmch")
		if invalid, ok := errors.AsType[*tmch.TrustError](err); ok {
			at = at.AtName(invalid.Field)
		}
		diags.AddAttributeError(at, "Invalid Clearinghouse file", err.Error()+".")
	}
	return trust
}

func (m tmchModel) cnis(authorities []*x509.Certificate, timeout time.Duration, diags *diag.Diagnostics) *tmch.CNIS {
	address := setting(m.CNISURL, "EPP_CNIS_URL")
	if address == "" {
		return nil
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	for _, authority := range authorities {
		roots.AddCert(authority)
	}
	cnis, err := tmch.NewCNIS(tmch.CNISConfig{
		URL: address, RootCAs: roots, Timeout: timeout,
		Username: setting(m.CNISUsername, "EPP_CNIS_USERNAME"), Password: setting(m.CNISPassword, "EPP_CNIS_PASSWORD"),
	})
	if err != nil {
		diags.AddAttributeError(path.Root("tmch").AtName("cnis_url"), "Invalid CNIS settings", err.Error()+".")
	}
	return cnis
}

func (m tmchModel) noticeTemplate(diags *diag.Diagnostics) *tmch.NoticeTemplate {
	if m.NoticeTemplate.IsNull() {
		return nil
	}
	template, err := tmch.ParseNoticeTemplate(m.NoticeTemplate.ValueString())
	if err != nil {
		diags.AddAttributeError(path.Root("tmch").AtName("notice_template"), "Invalid notice template", fmt.Sprintf("notice_template cannot be used: %v.", err))
	}
	return template
}

// setting drops the byte-order mark and the line end that a value read from a file may carry.
func setting(value types.String, variable string) string {
	text := value.ValueString()
	if value.IsNull() {
		text = os.Getenv(variable)
	}
	return strings.TrimSpace(strings.TrimPrefix(text, "\uFEFF"))
}

func requiredSetting(value types.String, attribute, variable string, diags *diag.Diagnostics) string {
	text := setting(value, variable)
	if text == "" {
		diags.AddAttributeError(path.Root(attribute), "Missing "+attribute, fmt.Sprintf("Set %s in the provider block, or %s in the environment.", attribute, variable))
	}
	return text
}

// durationOr reads a value that isDuration has passed.
func durationOr(value types.String, fallback time.Duration) time.Duration {
	if duration, err := time.ParseDuration(value.ValueString()); err == nil {
		return duration
	}
	return fallback
}
