package eppclient

import (
	"errors"
	"fmt"
	"strings"
)

// Code is a result code of RFC 5730 section 3.
type Code int

// The result codes that callers tell apart.
const (
	CodePending                Code = 1001
	CodeNoMessages             Code = 1300
	CodeUnknownCommand         Code = 2000
	CodeSyntaxError            Code = 2001
	CodeUseError               Code = 2002
	CodeParameterMissing       Code = 2003
	CodeRangeError             Code = 2004
	CodeValueSyntaxError       Code = 2005
	CodeUnimplementedCommand   Code = 2101
	CodeUnimplementedExtension Code = 2103
	CodeAuthenticationError    Code = 2200
	CodeAuthorizationError     Code = 2201
	CodeInvalidAuthInfo        Code = 2202
	CodeBillingFailure         Code = 2104
	CodeObjectExists           Code = 2302
	CodeObjectDoesNotExist     Code = 2303
	CodeStatusProhibits        Code = 2304
	CodeAssociationProhibits   Code = 2305
	CodePolicyError            Code = 2306
	CodeCommandFailed          Code = 2400
	CodeFailedAndClosing       Code = 2500
	CodeAuthenticationClosing  Code = 2501
	CodeSessionLimit           Code = 2502
)

// Error is a registry's refusal of a command.
type Error struct {
	Code                Code
	Message             string
	Reasons             []string
	ClientTransactionID string
	ServerTransactionID string
}

func (e *Error) Error() string {
	text := strings.Join(append([]string{e.Message}, e.Reasons...), ": ")
	return fmt.Sprintf("the registry answered %d %q (client transaction ID %s, server transaction ID %s)",
		e.Code, text, orNone(e.ClientTransactionID), orNone(e.ServerTransactionID))
}

func orNone(id string) string {
	if id == "" {
		return "none"
	}
	return id
}

// notSentError is a failure that came before any byte of the command was written.
type notSentError struct {
	cause error
	// transient is set where another attempt may work.
	transient bool
	// risksLockout is set where another login could get the account locked.
	risksLockout bool
	// loginRefused is set where the registry turned a login down for another cause than its password.
	loginRefused bool
}

func (e *notSentError) Error() string { return e.cause.Error() }
func (e *notSentError) Unwrap() error { return e.cause }

func notSent(cause error) error       { return &notSentError{cause: cause} }
func notSentForNow(cause error) error { return &notSentError{cause: cause, transient: true} }

// Withheld is a failure that came before a command was sent, and that another attempt would meet again.
func Withheld(cause error) error { return notSent(cause) }

// CodeOf returns the code with which the registry refused the command, or 0.
// A refused login is no answer to the command, so it gives 0 too.
func CodeOf(err error) Code {
	if NotSent(err) {
		return 0
	}
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.Code
	}
	return 0
}

// NotSent reports whether a command failed before any of it was written, as when there is no session.
func NotSent(err error) bool {
	_, ok := errors.AsType[*notSentError](err)
	return ok
}

// Refused reports whether the registry considered the command and turned it down.
func Refused(err error) bool {
	code := CodeOf(err)
	return code >= CodeUnknownCommand && code < CodeCommandFailed
}

// OutcomeUnknown reports whether a command that failed may have taken effect all
// the same. That is every failure not known to be otherwise, 2400 and 2500 included.
func OutcomeUnknown(err error) bool {
	if err == nil || NotSent(err) {
		return false
	}
	code := CodeOf(err)
	return !Refused(err) && code != CodeAuthenticationClosing && code != CodeSessionLimit
}

// SafeToResend reports whether a command certainly had no effect and may work on another attempt.
func SafeToResend(err error) bool {
	if unsent, ok := errors.AsType[*notSentError](err); ok {
		return unsent.transient
	}
	return CodeOf(err) == CodeSessionLimit
}
