package eppclient

import (
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// LoginSecurity is the extension of RFC 8807.
var LoginSecurity = xmltree.Namespace{Prefix: "loginSec", URI: "urn:ietf:params:xml:ns:epp:loginSec-1.0"}

const maxPlainPassword = 16

// loginCommand declares what we use and the greeting offers: registries refuse
// a login that names anything else.
func loginCommand(clientID, password string, greeting Greeting, extensions []string) (Command, error) {
	extensions = slices.DeleteFunc(slices.Clone(extensions), func(uri string) bool { return !greeting.Offers(uri) })
	command := Command{verb: newVerb("login")}
	if utf8.RuneCountInString(password) > maxPlainPassword {
		if !greeting.Offers(LoginSecurity.URI) {
			return Command{}, errors.New("the password is longer than the 16 characters that EPP allows, and this registry does not offer longer ones (RFC 8807); check the password")
		}
		security := LoginSecurity.New("loginSec")
		security.AddText("pw", password)
		command = command.With(security)
		extensions = append(extensions, LoginSecurity.URI)
		password = "[LOGIN-SECURITY]" // RFC 8807 section 3.2
	}

	command.verb.AddText("clID", clientID)
	command.verb.AddText("pw", password)
	options := command.verb.Add("options")
	options.AddText("version", "1.0")
	options.AddText("lang", language(greeting))
	services := command.verb.Add("svcs")
	services.AddText("objURI", domainNS.URI)
	for _, uri := range []string{contactNS.URI, hostNS.URI} {
		if slices.Contains(greeting.Objects, uri) {
			services.AddText("objURI", uri)
		}
	}
	if len(extensions) > 0 {
		slices.Sort(extensions)
		services.Add("svcExtension").AddEach("extURI", slices.Compact(extensions))
	}
	return command, nil
}

// language must be one of the greeting's (RFC 5730 section 2.9.1.1).
func language(greeting Greeting) string {
	if len(greeting.Languages) == 0 || slices.Contains(greeting.Languages, "en") {
		return "en"
	}
	return greeting.Languages[0]
}

func logoutCommand() Command { return Command{verb: newVerb("logout")} }
