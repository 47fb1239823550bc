package sandbox

import (
	"cmp"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) hostCreate(c *command) (wire.Reply, error) {
	addresses, err := readAddresses(c.body.All("addr"))
	host := Host{Name: c.Name, Account: c.Account, Addresses: addresses}
	if err := cmp.Or(err, r.checkHost(host, "")); err != nil {
		return wire.Reply{}, err
	}
	host.Record = r.newRecord("H", c.Account)
	r.addHost(host)
	return success(hostNS.El("creData", hostNS.Text("name", host.Name), hostNS.Time("crDate", host.CreatedAt)))
}
