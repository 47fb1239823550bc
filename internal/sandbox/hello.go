package sandbox

import (
	"slices"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

func (r *Registry) objectURIs() []string {
	uris := []string{domainNS.URI}
	if !r.config.NoContacts {
		uris = append(uris, contactNS.URI)
	}
	if !r.config.HostAttributes {
		uris = append(uris, hostNS.URI)
	}
	return uris
}

func (r *Registry) extensionURIs() []string {
	var uris []string
	for _, offer := range r.extensions {
		uris = append(uris, offer.uri)
	}
	refused := r.habits.RefusedExtension
	if refused != "" && !slices.Contains(uris, refused) {
		uris = append(uris, refused)
	}
	return uris
}

// greeting is that of RFC 5730 section 2.4.
func (r *Registry) greeting() *wire.Element {
	e := wire.EPP
	menu := e.El("svcMenu", e.Text("version", "1.0"), e.Text("lang", "en")).Add(e.Each("objURI", r.objectURIs())...)
	if uris := r.extensionURIs(); len(uris) > 0 {
		menu.Add(e.El("svcExtension", e.Each("extURI", uris)...))
	}
	policy := e.El("dcp", e.El("access", e.El("all")), e.El("statement",
		e.El("purpose", e.El("prov")), e.El("recipient", e.El("ours")), e.El("retention", e.El("none"))))
	date := r.now()
	if r.settings.WholeSeconds {
		date = date.Truncate(time.Second)
	}
	return e.El("epp", e.El("greeting", e.Text("svID", r.config.ServerID), e.Time("svDate", date), menu, policy))
}
