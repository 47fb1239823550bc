package fee

import "github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"

// version is RFC 8748 or one of its drafts.
type version struct {
	uri   string
	shape shape
	// nameTag is the element that holds a domain's name.
	nameTag string
	// entryTag is the element that a check of the shape perName has for each name.
	entryTag string
	// credits is set where a quote and a create may hold them.
	credits bool
}

// shape is how a version lays out a check and its reply.
type shape int

const (
	// perName repeats the question for each name. Its reply cannot say that a name has no price.
	perName shape = iota
	// oneCommand asks one question about the names of the domain check.
	oneCommand
	// perCommand puts the period and the fees inside each <command>, and the currency at the top.
	perCommand
)

func (v version) URI() string { return v.uri }

func (v version) namespace() xmltree.Namespace { return xmltree.Namespace{Prefix: "fee", URI: v.uri} }
