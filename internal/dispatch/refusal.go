package dispatch

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// Registries have no common code for a closed phase, so any refusal may mean "not yet"
// but these, which speak of the command's form, of the account's funds or of an object.
var refusalsThatStand = []eppclient.Code{
	eppclient.CodeUnknownCommand, eppclient.CodeSyntaxError, eppclient.CodeValueSyntaxError,
	eppclient.CodeUnimplementedExtension, eppclient.CodeBillingFailure, eppclient.CodeAuthenticationError,
	eppclient.CodeInvalidAuthInfo, eppclient.CodeObjectExists, eppclient.CodeObjectDoesNotExist,
}

func mayMeanNotYet(err error) bool {
	return eppclient.Refused(err) && !slices.Contains(refusalsThatStand, eppclient.CodeOf(err))
}

// isSessionLimit reports 2502, to a create or to a login.
func isSessionLimit(err error) bool {
	refusal, ok := errors.AsType[*eppclient.Error](err)
	return ok && refusal.Code == eppclient.CodeSessionLimit
}

// These are the codes of RFC 8748 section 4 for a fee, and those that registries use for a fee or a notice.
var refusalsOfTerms = []eppclient.Code{
	eppclient.CodeParameterMissing, eppclient.CodeRangeError, eppclient.CodeStatusProhibits, eppclient.CodePolicyError,
}

func mayBeOfTerms(err error) bool { return slices.Contains(refusalsOfTerms, eppclient.CodeOf(err)) }

var wordsOfTerms = regexp.MustCompile(`\b(fees?|price[ds]?|pricing|amount|premium|notices?)\b`)

// speaksOfTerms only decides what is tried first: a new quote, or another knock.
func speaksOfTerms(err error, name string) bool {
	return eppclient.CodeOf(err) == eppclient.CodeRangeError || namesTerms(err, name)
}

func namesTerms(err error, name string) bool {
	return mayBeOfTerms(err) && wordsOfTerms.MatchString(gistOf(err, name))
}

var numbers = regexp.MustCompile(`\d+`)

// gistOf is what a refusal says, without what differs from one name or moment to the next.
func gistOf(err error, name string) string {
	refusal, ok := errors.AsType[*eppclient.Error](err)
	if !ok {
		return ""
	}
	text := strings.ToLower(refusal.Message + " " + strings.Join(refusal.Reasons, " "))
	return fmt.Sprint(refusal.Code, " ", numbers.ReplaceAllString(strings.ReplaceAll(text, name, ""), ""))
}
