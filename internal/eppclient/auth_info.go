package eppclient

import (
	"crypto/rand"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// SecureAuthInfo is the practice of RFC 9154: an object has no auth info until it is to be transferred.
const SecureAuthInfo = "urn:ietf:params:xml:ns:epp:secure-authinfo-transfer-1.0"

// NoAuthInfo stands for an empty one. No user's value can imitate it, because XML cannot carry NUL.
const NoAuthInfo = "\x00"

// NewAuthInfo returns 16 random characters with both cases, a digit and a
// hyphen, which is the most that the strictest known registry takes.
func NewAuthInfo() string {
	for {
		random := rand.Text()
		authInfo := random[:7] + "-" + strings.ToLower(random[7:15])
		if strings.ContainsAny(authInfo, "234567") && authInfo != strings.ToLower(authInfo) && authInfo != strings.ToUpper(authInfo) {
			return authInfo
		}
	}
}

// addAuthInfo makes one up where none is given, since a create must have it.
func addAuthInfo(parent xmltree.Element, authInfo string) {
	password := parent.Add("authInfo").Add("pw")
	switch authInfo {
	case NoAuthInfo:
	case "":
		password.SetText(NewAuthInfo())
	default:
		password.SetText(authInfo)
	}
}
