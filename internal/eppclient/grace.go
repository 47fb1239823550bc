package eppclient

import "github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"

// GracePeriods is the extension of RFC 3915. A registry that offers it keeps a
// deleted domain for a redemption period, in which nobody can register the name.
var GracePeriods = xmltree.Namespace{Prefix: "rgp", URI: "urn:ietf:params:xml:ns:rgp-1.0"}

func readGraceStatuses(response *Response) []string {
	var statuses []string
	for _, status := range response.Find(GracePeriods, "infData").Children("rgpStatus") {
		if value := status.Attr("s"); value != "" {
			statuses = append(statuses, value)
		}
	}
	return statuses
}
