package eppclient

import (
	"fmt"
	"net/netip"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// Host is a name server object (RFC 5732).
type Host struct {
	Object
	Name      string
	Addresses []netip.Addr
}

// HostCreate builds a host create (RFC 5732 section 3.2.1).
func HostCreate(name string, addresses []netip.Addr) Command {
	create := hostNS.New("create")
	create.AddText("name", name)
	addAddresses(create, addresses)
	return objectCommand(create)
}

// HostInfo builds a host info (RFC 5732 section 3.1.2).
func HostInfo(name string) Command { return namedCommand(hostNS, "info", "name", name) }

// HostDelete builds a host delete (RFC 5732 section 3.2.2).
func HostDelete(name string) Command { return namedCommand(hostNS, "delete", "name", name) }

// HostUpdate is a host update (RFC 5732 section 3.2.5).
type HostUpdate struct {
	Name     string
	Add      []netip.Addr
	Remove   []netip.Addr
	Statuses StatusChange
}

// Command builds the update.
func (h HostUpdate) Command() Command {
	update := hostNS.New("update")
	update.AddText("name", h.Name)
	addLists := func(tag string, addresses []netip.Addr, statuses []string) {
		if len(addresses)+len(statuses) > 0 {
			lists := update.Add(tag)
			addAddresses(lists, addresses)
			addStatuses(lists, statuses)
		}
	}
	addLists("add", h.Add, h.Statuses.Add)
	addLists("rem", h.Remove, h.Statuses.Remove)
	return objectCommand(update)
}

// Host reads the reply to HostInfo.
func (r *Response) Host() (*Host, error) {
	data, err := r.required(hostNS, "infData")
	if err != nil {
		return nil, err
	}
	host := &Host{Name: CanonicalName(data.Child("name").Text())}
	if host.Object, err = readObject(data); err != nil {
		return nil, r.Unreadable(err)
	}
	for _, text := range data.Texts("addr") {
		address, err := netip.ParseAddr(text)
		if err != nil {
			return nil, r.Unreadable(fmt.Errorf("%q is no IP address", text))
		}
		host.Addresses = append(host.Addresses, address)
	}
	return host, nil
}

func addAddresses(parent xmltree.Element, addresses []netip.Addr) {
	for _, address := range addresses {
		version := "v6"
		if address.Is4() {
			version = "v4"
		}
		parent.AddText("addr", address.String()).SetAttr("ip", version)
	}
}
