package provider

import (
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/transport"
)

// connectionModel is the provider's settings for the way to the registry.
type connectionModel struct {
	ClientCertificate types.String `tfsdk:"client_certificate"`
	ClientKey         types.String `tfsdk:"client_key"`
	ClientKeyPassword types.String `tfsdk:"client_key_password"`
	CACertificate     types.String `tfsdk:"ca_certificate"`
	ProxyURL          types.String `tfsdk:"proxy_url"`
	TLSServerName     types.String `tfsdk:"tls_server_name"`
	TLSLegacyCiphers  types.Bool   `tfsdk:"tls_legacy_ciphers"`
}

// authorities is nil for the system's.
func (m connectionModel) authorities(diags *diag.Diagnostics) []*x509.Certificate {
	file := fileSetting(m.CACertificate, "ca_certificate", "EPP_CA_CERTIFICATE_FILE", diags)
	if file == "" {
		return nil
	}
	authorities, err := transport.ParseRoots(file)
	if err != nil {
		diags.AddAttributeError(path.Root("ca_certificate"), "Invalid CA certificate", fmt.Sprintf("ca_certificate cannot be used: %v.", err))
	}
	return authorities
}

// transport puts no error on an attribute that may hold a secret, since Terraform would print its line.
func (m connectionModel) transport(endpoint string, authorities []*x509.Certificate, diags *diag.Diagnostics) transport.Config {
	config := transport.Config{Endpoint: endpoint, ServerName: setting(m.TLSServerName, "EPP_TLS_SERVER_NAME"), LegacyCiphers: m.legacyCiphers(diags)}
	if authorities != nil {
		config.Roots = x509.NewCertPool()
	}
	for _, authority := range authorities {
		config.Roots.AddCert(authority)
	}
	var err error
	certificate := fileSetting(m.ClientCertificate, "client_certificate", "EPP_CLIENT_CERTIFICATE_FILE", diags)
	key := fileSetting(m.ClientKey, "client_key", "EPP_CLIENT_KEY_FILE", diags)
	if certificate+key != "" && !diags.HasError() {
		if config.Certificate, err = transport.ParseKeyPair(certificate, key, setting(m.ClientKeyPassword, "EPP_CLIENT_KEY_PASSWORD")); err != nil {
			diags.AddError("Invalid client certificate", fmt.Sprintf("Nothing was sent, because %v.", err))
		}
	}
	if proxy := setting(m.ProxyURL, "EPP_PROXY_URL"); proxy != "" {
		if config.Proxy, err = transport.ParseProxy(proxy); err != nil {
			diags.AddError("Invalid proxy_url", fmt.Sprintf("proxy_url cannot be used: %v.", err))
		}
	}
	return config
}

func (m connectionModel) legacyCiphers(diags *diag.Diagnostics) bool {
	const variable = "EPP_TLS_LEGACY_CIPHERS"
	text := strings.TrimSpace(os.Getenv(variable))
	if !m.TLSLegacyCiphers.IsNull() || text == "" {
		return m.TLSLegacyCiphers.ValueBool()
	}
	isOn, err := strconv.ParseBool(text)
	if err != nil {
		diags.AddError("Invalid "+variable, variable+" must be true or false.")
	}
	return isOn
}

// fileSetting returns the attribute, or else the content of the file that the variable names.
func fileSetting(value types.String, attribute, variable string, diags *diag.Diagnostics) string {
	file := os.Getenv(variable)
	if !value.IsNull() || file == "" {
		return value.ValueString()
	}
	content, err := os.ReadFile(file)
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
		// The variable's value is left out, in case it is the key itself and not a path.
		diags.AddAttributeError(path.Root(attribute), "Cannot read "+variable, fmt.Sprintf("The file that %s names cannot be read: %v. It must be a path.", variable, unreadable.Err))
	}
	return string(content)
}
