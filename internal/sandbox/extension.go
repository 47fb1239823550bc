package sandbox

import (
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// The extensions that every registry offers, unless Config.WithheldExtensions names them.
const (
	LoginSecurityURI   = "urn:ietf:params:xml:ns:epp:loginSec-1.0"
	SecDNSURI          = "urn:ietf:params:xml:ns:secDNS-1.1"
	AllocationTokenURI = "urn:ietf:params:xml:ns:allocationToken-1.0"
	IDNURI             = "urn:ietf:params:xml:ns:idn-1.0"
)

var (
	loginSecurityNS = wire.Namespace{Prefix: "loginSec", URI: LoginSecurityURI}
	secDNSNS        = wire.Namespace{Prefix: "secDNS", URI: SecDNSURI}
	tokenNS         = wire.Namespace{Prefix: "allocationToken", URI: AllocationTokenURI}
	idnNS           = wire.Namespace{Prefix: "idn", URI: IDNURI}
)

// extension is a namespace that the greeting offers.
type extension struct {
	uri string
	// elements names the element that each command may carry. Nil allows any on any command.
	elements map[Verb]string
}

// extending describes an extension whose elements are named after the commands.
func extending(ns wire.Namespace, verbs ...Verb) extension {
	e := extension{uri: ns.URI, elements: map[Verb]string{}}
	for _, verb := range verbs {
		e.elements[verb] = string(verb)
	}
	return e
}

var commonExtensions = []extension{
	extending(secDNSNS, Create, Update),
	{AllocationTokenURI, map[Verb]string{Check: "allocationToken", Create: "allocationToken", Info: "info"}},
	{IDNURI, map[Verb]string{Create: "data"}},
	{LoginSecurityURI, map[Verb]string{Login: "loginSec"}},
}

func offeredExtensions(config Config, d *dialect) []extension {
	offered := slices.Concat(d.extensions, commonExtensions)
	for _, version := range config.FeeVersions {
		offered = append(offered, version.extension())
	}
	if config.Redemption {
		offered = append(offered, extending(graceNS)) // it appears in replies only
	}
	for _, e := range backendExtensions {
		if slices.Contains(config.MoreExtensions, e.uri) {
			offered = append(offered, e)
		}
	}
	for _, uri := range config.ExtraExtensions {
		offered = append(offered, extension{uri: uri})
	}
	return slices.DeleteFunc(offered, func(e extension) bool { return slices.Contains(config.WithheldExtensions, e.uri) })
}

func (r *Registry) offered(uri string) (extension, error) {
	for _, e := range r.extensions {
		if e.uri == uri {
			return e, nil
		}
	}
	return extension{}, wire.Refuse(wire.UnimplementedExtension, "The registry does not offer the extension %s", uri)
}

func (r *Registry) admitExtensions(c *command) error {
	declared := c.session.declared
	if c.Verb == Login {
		declared = c.Extensions
	}
	for _, node := range c.extensions {
		uri := node.Namespace()
		offer, err := r.offered(uri)
		switch {
		case err != nil:
			return err
		case !slices.Contains(declared, uri):
			return wire.Refuse(wire.UseError, "The extension %s was not declared at login", uri)
		case r.habits.LaunchPrefixRequired && uri == launchNS.URI && node.Prefix() != launchNS.Prefix:
			return wire.Refuse(wire.UnimplementedCommand, "The launch extension is read only with the prefix launch")
		case offer.elements == nil:
		case offer.elements[c.Verb] != node.Name() || c.Object == ContactObject || c.Object == HostObject:
			return wire.Refuse(wire.UnimplementedExtension, "The element %s of %s does not extend this command", node.Name(), uri)
		case c.extension(wire.Namespace{URI: uri}) != node:
			return wire.Refuse(wire.UseError, "The extension %s is repeated", uri)
		}
	}
	return nil
}

// recordExtensions notes a create's or update's extensions on the domain.
func (r *Registry) recordExtensions(c *command, d *Domain) error {
	for _, node := range c.extensions {
		seen := Extension{Namespace: node.Namespace()}
		if slices.Contains(r.config.ExtraExtensions, seen.Namespace) {
			var err error
			if seen.XML, err = node.XML(); err != nil {
				return err
			}
		}
		d.Extensions = append(d.Extensions, seen)
	}
	return nil
}
