package eppclient

import (
	"strconv"
	"time"
)

// DomainRenew builds a domain renew (RFC 5731 section 3.2.3). It names the present expiry, so that a repeat is refused.
func DomainRenew(name string, expiresAt time.Time, years int) Command {
	renew := domainNS.New("renew")
	renew.AddText("name", name)
	renew.AddText("curExpDate", expiresAt.UTC().Format(time.DateOnly))
	renew.AddText("period", strconv.Itoa(years)).SetAttr("unit", "y")
	return objectCommand(renew)
}
