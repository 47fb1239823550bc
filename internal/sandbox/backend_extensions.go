package sandbox

import (
	"cmp"
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/clearinghouse"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// The extensions that a registry offers only if Config.MoreExtensions names them.
const (
	NamestoreURI        = "http://www.verisign-grs.com/epp/namestoreExt-1.1"
	IDNLanguageURI      = "http://www.verisign.com/epp/idnLang-1.0"
	COREIDNURI          = "http://xmlns.corenic.net/epp/idn-1.0"
	COREMarkURI         = "http://xmlns.corenic.net/epp/mark-ext-1.0"
	COREEligibilityURI  = "http://xmlns.corenic.net/epp/eligibility-1.0"
	TangoIDNURI         = "http://xmlns.tango-rs.net/epp/idn-1.0"
	TangoMarkURI        = "http://xmlns.tango-rs.net/epp/mark-ext-1.0"
	TangoEligibilityURI = "http://xmlns.tango-rs.net/epp/eligibility-1.0"
	SecureAuthInfoURI   = "urn:ietf:params:xml:ns:epp:secure-authinfo-transfer-1.0"
	ChangePollURI       = "urn:ietf:params:xml:ns:changePoll-1.0"
)

// ExtensionNames has a short name for each extension that can be offered or withheld.
var ExtensionNames = map[string]string{
	"namestore": NamestoreURI, "idn-lang": IDNLanguageURI, "secure-authinfo": SecureAuthInfoURI, "change-poll": ChangePollURI,
	"core-idn": COREIDNURI, "core-mark": COREMarkURI, "core-eligibility": COREEligibilityURI,
	"tango-idn": TangoIDNURI, "tango-mark": TangoMarkURI, "tango-eligibility": TangoEligibilityURI,
	"idn": IDNURI, "secdns": SecDNSURI, "token": AllocationTokenURI, "login-security": LoginSecurityURI,
}

var (
	namestoreNS  = wire.Namespace{Prefix: "namestoreExt", URI: NamestoreURI}
	changePollNS = wire.Namespace{Prefix: "changePoll", URI: ChangePollURI}
)

func inNamespace(uri string) wire.Namespace { return wire.Namespace{URI: uri} }

var backendExtensions = []extension{
	{uri: NamestoreURI},
	{IDNLanguageURI, map[Verb]string{Create: "tag"}},
	extending(inNamespace(COREIDNURI), Check, Create),
	extending(inNamespace(TangoIDNURI), Check, Create),
	extending(inNamespace(COREEligibilityURI), Create),
	extending(inNamespace(TangoEligibilityURI), Create),
	// These extend no command by themselves.
	extending(inNamespace(COREMarkURI)),
	extending(inNamespace(TangoMarkURI)),
	extending(inNamespace(SecureAuthInfoURI)),
	extending(changePollNS),
}

// subProductError is a refusal that has its reason in the extension alone.
type subProductError struct{}

func (subProductError) Error() string { return "Invalid sub-product" }

func (e subProductError) reply() wire.Reply {
	fault := namestoreNS.El("nsExtErrData", namestoreNS.Text("msg", e.Error()).Attr("code", "1"))
	return wire.Reply{Code: wire.PolicyError, Extensions: []*wire.Element{fault}}
}

// checkSubProduct wants that of the names' own top-level domain, and any of the registry's for a contact or a host.
func (r *Registry) checkSubProduct(c *command) error {
	node := c.extension(namestoreNS)
	switch {
	case !slices.Contains(r.config.MoreExtensions, NamestoreURI):
		return nil
	case c.Object == "" && node.Exists():
		return wire.Refuse(wire.UnimplementedExtension, "Only an object command takes a sub-product")
	case c.Object == "":
		return nil
	case !node.Exists():
		return wire.Refuse(wire.ParameterMissing, "The command has no sub-product")
	}
	tld := strings.TrimPrefix(strings.ToLower(node.Child("subProduct").Text()), "dot")
	isElsewhere := func(name string) bool { return c.Object == DomainObject && tldOf(name) != tld }
	if !slices.Contains(r.config.TLDs(), tld) || isElsewhere(c.Name) || slices.ContainsFunc(c.Names, isElsewhere) {
		return subProductError{}
	}
	return nil
}

// idnTable is empty if the command names none, in any extension.
func (c *command) idnTable() string {
	table := cmp.Or(c.extension(idnNS).Child("table").Text(), c.extension(inNamespace(IDNLanguageURI)).Text())
	for _, uri := range []string{COREIDNURI, TangoIDNURI} {
		node := c.extension(inNamespace(uri))
		table = cmp.Or(table, node.Child("lang").Text(), node.Child("script").Text())
	}
	return table
}

// readAugmentedMark returns the mark in the wrapper of mark-ext-1.0, which may have none, and keeps its information.
func readAugmentedMark(c *command, wrapper wire.Node, create *launchCreate) ([]Mark, error) {
	if !c.session.uses(inNamespace(wrapper.Namespace())) {
		return nil, wire.Refuse(wire.UseError, "The extension %s was not declared at login", wrapper.Namespace())
	}
	var marks []Mark
	var items []string
	for _, child := range wrapper.Children() {
		var mark Mark
		var err error
		switch child.Name() {
		case "applicationInfo":
			items = append(items, strings.TrimPrefix(child.Attr("type")+": "+child.Text(), ": "))
			continue
		case "mark":
			mark.Name = clearinghouse.MarkName(child)
			mark.XML, err = child.XML()
		default:
			mark, err = readLaunchMark(child)
		}
		if err != nil {
			return nil, err
		}
		marks = append(marks, mark)
	}
	if len(items) == 0 || len(marks) > 1 {
		return nil, wire.Refuse(wire.SyntaxError, "An augmented mark holds at most one mark, and some application information")
	}
	create.applicationInfo = strings.Join(items, "; ")
	return marks, nil
}

func (c *command) intendedUse() string {
	return cmp.Or(c.extension(inNamespace(COREEligibilityURI)).Child("intendedUse").Text(), c.extension(inNamespace(TangoEligibilityURI)).Child("intendedUse").Text())
}

// AnnounceChange queues a message of RFC 8590 with an application's present data, as they were before some change.
func (r *Registry) AnnounceChange(applicationID string) error {
	return r.withApplication(applicationID, func(a *Application) error {
		message := Message{Text: "The registry has changed an application.", Name: a.Name, ApplicationID: a.ID, application: new(a.clone()), shape: PollInfoOnly, isChange: true}
		r.enqueue(r.accounts[a.Account], message)
		return nil
	})
}

func changeData(message Message) *wire.Element {
	ns := changePollNS
	return ns.El("changeData", ns.Text("operation", "update"), ns.Time("date", message.QueuedAt), ns.Text("svTRID", "CHANGE-"+message.ID), ns.Text("who", "operator")).
		Attr("state", "before")
}
