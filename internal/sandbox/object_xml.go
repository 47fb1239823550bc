package sandbox

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func statusValues(parent wire.Node) []string {
	var values []string
	for _, status := range parent.All("status") {
		values = append(values, status.Attr("s"))
	}
	return values
}

// statusElements adds "ok" where nothing but "linked" applies.
func statusElements(ns wire.Namespace, statuses []string, linked bool) []*wire.Element {
	statuses = slices.Clone(statuses)
	if len(statuses) == 0 {
		statuses = []string{"ok"}
	}
	if linked {
		statuses = append(statuses, "linked")
	}
	elements := make([]*wire.Element, len(statuses))
	for i, status := range statuses {
		elements[i] = ns.El("status").Attr("s", status)
	}
	return elements
}

func (r *Registry) recordElements(ns wire.Namespace, record Record, sponsor string) []*wire.Element {
	return []*wire.Element{
		ns.Text("clID", r.sponsorID(sponsor)),
		ns.Text("crID", r.sponsorID(record.CreatedBy)),
		ns.Time("crDate", record.CreatedAt),
		ns.Optional("upID", r.sponsorID(record.UpdatedBy)),
		ns.Time("upDate", record.UpdatedAt),
	}
}

// sponsorID is how replies name an account.
func (r *Registry) sponsorID(accountID string) string {
	if accountID == "" {
		return ""
	}
	return accountID + r.habits.SponsorSuffix
}

func readAuthInfo(parent wire.Node) string { return parent.Child("authInfo").Child("pw").Raw() }

func authInfoElement(ns wire.Namespace, password string) *wire.Element {
	if password == "" {
		return nil
	}
	return ns.El("authInfo", ns.Text("pw", password))
}

func readAddresses(nodes []wire.Node) ([]string, error) {
	var addresses []string
	for _, node := range nodes {
		address, err := netip.ParseAddr(node.Text())
		if err != nil || address.Zone() != "" || address.IsUnspecified() || address.Is6() != (node.Attr("ip") == "v6") {
			return nil, wire.Refuse(wire.ValueSyntaxError, "%q is not an IP address of the stated version", node.Text())
		}
		addresses = append(addresses, address.String())
	}
	return addresses, nil
}

func addressElements(ns wire.Namespace, name string, addresses []string) []*wire.Element {
	elements := ns.Each(name, addresses)
	for i, address := range addresses {
		version := "v4"
		if strings.Contains(address, ":") {
			version = "v6"
		}
		elements[i].Attr("ip", version)
	}
	return elements
}
