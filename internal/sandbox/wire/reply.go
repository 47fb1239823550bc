package wire

import (
	"fmt"
	"slices"
)

// EPP is the namespace of RFC 5730.
var EPP = Namespace{URI: "urn:ietf:params:xml:ns:epp-1.0"}

// The result codes of RFC 5730 section 3 that the registry's rules use.
const (
	OK                     = 1000
	Pending                = 1001
	NoMessages             = 1300
	AckToDequeue           = 1301
	EndingSession          = 1500
	UnknownCommand         = 2000
	SyntaxError            = 2001
	UseError               = 2002
	ParameterMissing       = 2003
	RangeError             = 2004
	ValueSyntaxError       = 2005
	UnimplementedVersion   = 2100
	UnimplementedCommand   = 2101
	UnimplementedOption    = 2102
	UnimplementedExtension = 2103
	AuthenticationError    = 2200
	AuthorizationError     = 2201
	InvalidAuthInfo        = 2202
	ObjectExists           = 2302
	ObjectMissing          = 2303
	StatusProhibits        = 2304
	AssociationProhibits   = 2305
	PolicyError            = 2306
	UnimplementedObject    = 2307
	Failed                 = 2400
	FailedClosing          = 2500
	AuthenticationClosing  = 2501
	SessionLimit           = 2502
)

var messages = map[int]string{
	1000: "Command completed successfully",
	1001: "Command completed successfully; action pending",
	1300: "Command completed successfully; no messages",
	1301: "Command completed successfully; ack to dequeue",
	1500: "Command completed successfully; ending session",
	2000: "Unknown command",
	2001: "Command syntax error",
	2002: "Command use error",
	2003: "Required parameter missing",
	2004: "Parameter value range error",
	2005: "Parameter value syntax error",
	2100: "Unimplemented protocol version",
	2101: "Unimplemented command",
	2102: "Unimplemented option",
	2103: "Unimplemented extension",
	2104: "Billing failure",
	2105: "Object is not eligible for renewal",
	2106: "Object is not eligible for transfer",
	2200: "Authentication error",
	2201: "Authorization error",
	2202: "Invalid authorization information",
	2300: "Object pending transfer",
	2301: "Object not pending transfer",
	2302: "Object exists",
	2303: "Object does not exist",
	2304: "Object status prohibits operation",
	2305: "Object association prohibits operation",
	2306: "Parameter value policy error",
	2307: "Unimplemented object service",
	2308: "Data management policy violation",
	2400: "Command failed",
	2500: "Command failed; server closing connection",
	2501: "Authentication error; server closing connection",
	2502: "Session limit exceeded; server closing connection",
}

// IsRefusal reports whether code is one of RFC 5730's error codes.
func IsRefusal(code int) bool { return code >= UnknownCommand && messages[code] != "" }

// Refusal is an error that has an EPP result code.
type Refusal struct {
	Code   int
	Reason string
}

func (r *Refusal) Error() string { return r.Reason }

// Refuse returns a *Refusal.
func Refuse(code int, format string, args ...any) error {
	return &Refusal{Code: code, Reason: fmt.Sprintf(format, args...)}
}

// Reply is the answer to one command.
type Reply struct {
	Code       int
	Reason     string
	Queue      *Element
	Data       *Element
	Extensions []*Element
	// Garbled sends an empty result code and nothing else, not even a trID.
	Garbled bool
}

// Closes reports whether the server hangs up after this reply.
func (r Reply) Closes() bool { return r.Code == EndingSession || r.Code >= FailedClosing }

// Element returns the reply's <epp> element.
func (r Reply) Element(clientTRID, serverTRID string) *Element {
	if r.Garbled {
		return garbled()
	}
	result := EPP.El("result", EPP.Text("msg", messages[r.Code])).Attr("code", fmt.Sprint(r.Code))
	if r.Reason != "" {
		// The offending value is not echoed, since it may be a secret.
		result.Add(EPP.El("extValue", EPP.El("value", EPP.El("undef")), EPP.Text("reason", r.Reason)))
	}
	response := EPP.El("response", result, r.Queue)
	if r.Data != nil {
		response.Add(EPP.El("resData", r.Data))
	}
	if slices.ContainsFunc(r.Extensions, func(e *Element) bool { return e != nil }) {
		response.Add(EPP.El("extension", r.Extensions...))
	}
	response.Add(EPP.El("trID", EPP.Optional("clTRID", clientTRID), EPP.Text("svTRID", serverTRID)))
	return EPP.El("epp", response)
}

func garbled() *Element {
	message := EPP.Text("msg", "Unknown response code").Attr("lang", "en-US")
	result := EPP.El("result", message)
	result.attrs = [][2]string{{"code", ""}} // Attr would leave it out
	return EPP.El("epp", EPP.El("response", result))
}
