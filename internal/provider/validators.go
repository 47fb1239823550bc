package provider

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/fee"
	"github.com/launchphase/terraform-provider-epp/internal/preflight"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/typedtime"
)

// stringCheck is a validator made of a function. Its errors never quote more than the function does.
type stringCheck struct {
	description string
	check       func(string) error
}

func (c stringCheck) Description(context.Context) string         { return c.description }
func (c stringCheck) MarkdownDescription(context.Context) string { return c.description }

func (c stringCheck) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	if req.ConfigValue.IsNull() || req.ConfigValue.IsUnknown() {
		return
	}
	if err := c.check(req.ConfigValue.ValueString()); err != nil {
		resp.Diagnostics.AddAttributeError(req.Path, "Invalid value", fmt.Sprintf("%s must be %s: %v.", req.Path, c.description, err))
	}
}

func parsedBy[T any](description string, parse func(string) (T, error)) stringCheck {
	return stringCheck{description, func(text string) error {
		_, err := parse(text)
		return err
	}}
}

func durationFrom(least time.Duration, description string) stringCheck {
	return stringCheck{description, func(text string) error {
		if duration, err := time.ParseDuration(text); err != nil || duration < least {
			return fmt.Errorf("it is %q", text)
		}
		return nil
	}}
}

func matching(description, pattern string) stringCheck {
	expression := regexp.MustCompile(pattern)
	return stringCheck{description, func(text string) error {
		if !expression.MatchString(text) {
			return fmt.Errorf("it is %q", text)
		}
		return nil
	}}
}

var (
	isDomainName = parsedBy("a domain name", dnsname.ToASCII)
	isInstant    = parsedBy("a time with a zone, such as 2027-03-01T16:00:00Z", typedtime.Parse)
	isDate       = parsedBy("a date such as 2020-01-31, or a time such as 2020-01-31T12:00:00Z", parseDate)
	isAmount     = parsedBy("a decimal amount such as \"350.00\"", fee.ParseAmount)
	isExtension  = parsedBy("one well-formed XML element", preflight.ParseExtension)
	isEndpoint   = parsedBy("a host, or a host and a port", eppclient.NormalizeEndpoint)
	isIPAddress  = parsedBy("an IP address", parseIPAddress)

	isContactID = matching("a contact ID of 3 to 16 characters", `^\S[^\x00-\x1f]{1,14}\S$`)
	isCurrency  = matching("a currency code such as USD", `^[A-Za-z]{3}$`)
	isCountry   = matching("a two-letter country code", `^[A-Za-z]{2}$`)
	isPhone     = matching("a number in the form +1.7035555555", `^\+(\d\.\d{1,14}|\d{2}\.\d{1,13}|\d{3}\.\d{1,12})$`)
	isDigest    = matching("hexadecimal", `^([0-9A-Fa-f]{2})+$`)
	isEmail     = matching("an email address", `^\S+@\S+$`)
	isToken     = matching("text with no white space at its ends", `^\S(.*\S)?$`)

	isFilled = stringCheck{"text", func(text string) error {
		if strings.TrimSpace(text) == "" {
			return errors.New("it is empty; use null to leave it out")
		}
		return nil
	}}
	isDuration       = durationFrom(time.Nanosecond, `a duration such as "60s" or "48h"`)
	isDurationOrZero = durationFrom(0, `a duration such as "60s", or "0s"`)
)

func parseDate(text string) (time.Time, error) {
	if date, err := typedtime.Parse(text + "T00:00Z"); err == nil {
		return date, nil
	}
	return typedtime.Parse(text)
}

func parseIPAddress(text string) (netip.Addr, error) {
	address, err := netip.ParseAddr(text)
	if err != nil || address.Zone() != "" {
		return address, fmt.Errorf("it is %q", text)
	}
	return address, nil
}

// stringSet is the validators of a set of strings.
func stringSet(each ...validator.String) []validator.Set {
	return []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(each...)}
}

// stringList is the validators of a list of strings.
func stringList(each ...validator.String) []validator.List {
	return []validator.List{listvalidator.NoNullValues(), listvalidator.ValueStringsAre(each...)}
}

// nameList validates a list of domain names in one pass, and one that is too long without looking into it.
type nameList struct{ most int }

func (nameList) Description(context.Context) string { return "a list of domain names" }

func (l nameList) MarkdownDescription(ctx context.Context) string { return l.Description(ctx) }

func (l nameList) ValidateList(ctx context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	names := req.ConfigValue.Elements()
	if len(names) > l.most {
		resp.Diagnostics.AddAttributeError(req.Path, "Too many names", fmt.Sprintf("names has %d entries, and the limit is %d. "+
			"Split the list so that a name never moves, as the page on portfolios shows.", len(names), l.most))
		return
	}
	for i, element := range names {
		name, _ := element.(types.String)
		if name.IsNull() {
			name = types.StringValue("")
		}
		var checked validator.StringResponse
		isDomainName.ValidateString(ctx, validator.StringRequest{Path: req.Path.AtListIndex(i), ConfigValue: name}, &checked)
		if resp.Diagnostics.Append(checked.Diagnostics...); len(resp.Diagnostics) == problem.MaxDetails {
			return
		}
	}
}
