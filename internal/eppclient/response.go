package eppclient

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Response is a reply to a command (RFC 5730 section 2.6).
type Response struct {
	Code                Code
	ClientTransactionID string
	ServerTransactionID string
	// Data and Extension are the <resData> and <extension> elements, either of which may be absent.
	Data      xmltree.Element
	Extension xmltree.Element

	body     xmltree.Element
	document []byte
}

// ErrNoResultCode is a response that says neither yes nor no. Some registries
// answer so whenever they have no code for a question, and asking again is of no use.
var ErrNoResultCode = errors.New("the registry's response has no result code")

// ParseResponse reads a reply, successful or not.
func ParseResponse(document []byte) (*Response, error) {
	root, err := parseEPP(document)
	if err != nil {
		return nil, err
	}
	body := root.Child("response")
	if !body.Exists() {
		return nil, errors.New("the registry sent a frame that is no response")
	}
	code, err := strconv.Atoi(body.Child("result").Attr("code"))
	if err != nil || code < 1000 || code > 2999 {
		return nil, ErrNoResultCode
	}
	return &Response{
		Code:                Code(code),
		ClientTransactionID: body.Child("trID").Child("clTRID").Text(),
		ServerTransactionID: body.Child("trID").Child("svTRID").Text(),
		Data:                body.Child("resData"),
		Extension:           body.Child("extension"),
		body:                body,
		document:            document,
	}, nil
}

func parseEPP(document []byte) (xmltree.Element, error) {
	root, err := xmltree.Parse(document)
	if errors.Is(err, xmltree.ErrNotWellFormed) {
		root, err = xmltree.Parse(repaired(document))
	}
	if err != nil {
		return root, fmt.Errorf("the registry's frame cannot be read: %w", err)
	}
	if root.URI() != eppNS.URI || root.Tag() != "epp" {
		return root, errors.New("the registry's frame is not EPP 1.0")
	}
	return root, nil
}

// UnhandledNamespaces is the practice of RFC 9038, which Find follows.
const UnhandledNamespaces = "urn:ietf:params:xml:ns:epp:unhandled-namespaces-1.0"

// Find returns an extension's element. It also looks in <resData>, where some
// registries put it, and in <extValue>, where RFC 9038 puts what a session did not declare.
func (r *Response) Find(ns xmltree.Namespace, tag string) xmltree.Element {
	places := []xmltree.Element{r.Extension, r.Data}
	for _, unhandled := range r.body.Child("result").Children("extValue") {
		places = append(places, unhandled.Child("value"))
	}
	for _, place := range places {
		if element := place.ChildIn(ns, tag); element.Exists() {
			return element
		}
	}
	return xmltree.Element{}
}

// Err returns the refusal that the reply carries, or nil for a success.
func (r *Response) Err() *Error {
	if r.Code < CodeUnknownCommand {
		return nil
	}
	refusal := &Error{Code: r.Code, ClientTransactionID: r.ClientTransactionID, ServerTransactionID: r.ServerTransactionID}
	for i, result := range r.body.Children("result") {
		if i == 0 {
			refusal.Message = result.Child("msg").Text()
		} else {
			refusal.addReason(result.Child("msg").Text())
		}
		for _, value := range result.Children("value") {
			refusal.addReason(describeValue(value))
		}
		for _, explained := range result.Children("extValue") {
			refusal.addReason(explained.Child("reason").Text())
		}
	}
	for _, event := range r.Extension.ChildIn(LoginSecurity, "loginSecData").Children("event") {
		refusal.addReason(event.Text())
	}
	refusal.addReason(subProductFault(r))
	return refusal
}

func (e *Error) addReason(reason string) {
	if reason != "" {
		e.Reasons = append(e.Reasons, reason)
	}
}

// describeValue renders the offending element that a registry quotes back. Some put their only explanation there.
func describeValue(value xmltree.Element) string {
	if len(secretsIn(value)) > 0 {
		return ""
	}
	if quoted := value.Elements(); len(quoted) == 1 && value.Text() != "" {
		return quoted[0].Tag() + " " + value.Text()
	}
	return value.Text()
}

// required returns a reply's object data, or an error that says it is missing.
func (r *Response) required(ns xmltree.Namespace, tag string) (xmltree.Element, error) {
	data := r.Find(ns, tag)
	if !data.Exists() {
		return data, r.Unreadable(fmt.Errorf("it has no <%s:%s>", ns.Prefix, tag))
	}
	return data, nil
}

// Unreadable returns the error for a reply that lacks or garbles something that its reader needs.
func (r *Response) Unreadable(cause error) error {
	return fmt.Errorf("the registry's reply (server transaction ID %s) cannot be used: %w", orNone(r.ServerTransactionID), cause)
}
