package eppclient

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// StatusUpdateProhibited is the client's own lock: while it is set, an update may do nothing but remove it.
const StatusUpdateProhibited = "clientUpdateProhibited"

// Object is what the info replies of domains, contacts and hosts have in common.
type Object struct {
	ROID     string
	Sponsor  string
	Statuses []string
	// CreatedAt is zero if the registry sent no date that can be read.
	CreatedAt time.Time
	// CreatedAtSlack is how far off it may be, where the registry gives no zone or only the day.
	CreatedAtSlack time.Duration
}

var clientStatuses = []string{"clientDeleteProhibited", "clientHold", "clientRenewProhibited", "clientTransferProhibited", StatusUpdateProhibited}

// ClientStatuses returns those that the RFCs let the sponsor set and remove.
func (o Object) ClientStatuses() []string {
	return slices.DeleteFunc(slices.Clone(o.Statuses), func(status string) bool { return !slices.Contains(clientStatuses, status) })
}

// Has reports whether the object has a status.
func (o Object) Has(status string) bool { return slices.Contains(o.Statuses, status) }

func readObject(data xmltree.Element) (Object, error) {
	object := Object{ROID: data.Child("roid").Text(), Sponsor: data.Child("clID").Text()}
	object.CreatedAt, object.CreatedAtSlack = data.Child("crDate").TimeAndSlack()
	for _, status := range data.Children("status") {
		if value := status.Attr("s"); value != "" {
			object.Statuses = append(object.Statuses, value)
		}
	}
	if object.Sponsor == "" {
		return object, errors.New("it names no sponsoring registrar")
	}
	return object, nil
}

// namedCommand builds an info or delete, which hold only the object's key.
func namedCommand(ns xmltree.Namespace, verb, keyTag, key string) Command {
	object := ns.New(verb)
	object.AddText(keyTag, key)
	return objectCommand(object)
}

func addStatuses(parent xmltree.Element, statuses []string) {
	for _, status := range statuses {
		parent.Add("status").SetAttr("s", status)
	}
}

// CanonicalName is the form in which names from replies are compared. A name
// that does not convert is kept, since it may be in a field that nobody needs.
func CanonicalName(name string) string {
	if ascii, err := dnsname.ToASCII(name); err == nil {
		return ascii
	}
	return strings.ToLower(name)
}
