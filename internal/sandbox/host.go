package sandbox

import (
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// parentOf returns the domain that a host is under, or nothing for a host outside the TLDs.
func (r *Registry) parentOf(host string) string {
	for name := host; name != ""; name = tldOf(name) {
		if slices.Contains(r.config.TLDs(), tldOf(name)) {
			return name
		}
	}
	return ""
}

func (r *Registry) addHost(host Host) {
	r.hosts[host.Name] = &host
	if parent := r.parentOf(host.Name); parent != "" {
		r.hostsByParent[parent] = append(r.hostsByParent[parent], host.Name)
	}
}

func (r *Registry) removeHost(name string) {
	delete(r.hosts, name)
	if parent := r.parentOf(name); parent != "" {
		r.hostsByParent[parent] = without(r.hostsByParent[parent], name)
	}
}

// checkHost applies RFC 5732 section 3.2.1 to a host that was called oldName, or is new.
func (r *Registry) checkHost(host Host, oldName string) error {
	if err := host.checkSyntax(); err != nil {
		return err
	}
	switch parent := r.parentOf(host.Name); {
	case parent == "" && len(host.Addresses) > 0:
		return wire.Refuse(wire.PolicyError, "%s is outside .%s, so it takes no addresses", host.Name, strings.Join(r.config.TLDs(), " and ."))
	case host.Name == oldName:
	case r.hosts[host.Name] != nil:
		return wire.Refuse(wire.ObjectExists, "The host %s exists", host.Name)
	case parent == "":
	case r.domains[parent] == nil:
		return wire.Refuse(wire.ObjectMissing, "The host %s needs the domain %s to be registered first", host.Name, parent)
	case r.domains[parent].Account != host.Account:
		return wire.Refuse(wire.AuthorizationError, "Another registrar sponsors %s", parent)
	}
	return nil
}
