package sandbox

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// Verb is an EPP command.
type Verb string

// The commands that the registry implements. A transfer gets 2101.
const (
	Hello  Verb = "hello"
	Login  Verb = "login"
	Logout Verb = "logout"
	Check  Verb = "check"
	Info   Verb = "info"
	Create Verb = "create"
	Update Verb = "update"
	Delete Verb = "delete"
	Renew  Verb = "renew"
	Poll   Verb = "poll"
)

// Verbs lists the commands that the registry implements.
var Verbs = []Verb{Hello, Login, Logout, Check, Info, Create, Update, Delete, Renew, Poll}

// Object is a kind of object. Commands on applications count as DomainObject.
type Object string

// The kinds of object.
const (
	DomainObject  Object = "domain"
	ContactObject Object = "contact"
	HostObject    Object = "host"
)

var (
	domainNS  = wire.Namespace{Prefix: "domain", URI: "urn:ietf:params:xml:ns:domain-1.0"}
	contactNS = wire.Namespace{Prefix: "contact", URI: "urn:ietf:params:xml:ns:contact-1.0"}
	hostNS    = wire.Namespace{Prefix: "host", URI: "urn:ietf:params:xml:ns:host-1.0"}

	objectNamespaces = map[Object]wire.Namespace{DomainObject: domainNS, ContactObject: contactNS, HostObject: hostNS}
)

// A handler runs under the registry's lock, and changes nothing if it refuses.
type handler func(*Registry, *command) (wire.Reply, error)

var handlers = map[Object]map[Verb]handler{
	"": {Login: (*Registry).login, Logout: (*Registry).logout, Poll: (*Registry).poll},
	DomainObject: {
		Check: (*Registry).domainCheck, Info: (*Registry).domainInfo, Create: (*Registry).domainCreate,
		Update: (*Registry).domainUpdate, Delete: (*Registry).domainDelete, Renew: (*Registry).domainRenew,
	},
	ContactObject: {
		Check: (*Registry).contactCheck, Info: (*Registry).contactInfo, Create: (*Registry).contactCreate,
		Update: (*Registry).contactUpdate, Delete: (*Registry).contactDelete,
	},
	HostObject: {
		Check: (*Registry).hostCheck, Info: (*Registry).hostInfo, Create: (*Registry).hostCreate,
		Update: (*Registry).hostUpdate, Delete: (*Registry).hostDelete,
	},
}

// command is a frame on its way through the registry.
type command struct {
	Command
	session    *session
	number     int       // its place in the log, from 1
	body       wire.Node // such as <domain:create> or <login>
	extensions []wire.Node
	unreadable error
	offSchema  bool // set by a handler whose reply breaks the schema on purpose
}

func (c *command) serverTRID() string { return "SANDBOX-" + strconv.Itoa(c.number) }

// extension returns the command's extension element in a namespace.
func (c *command) extension(ns wire.Namespace) wire.Node {
	for _, node := range c.extensions {
		if node.Namespace() == ns.URI {
			return node
		}
	}
	return wire.Node{}
}

func readCommand(frame []byte) *command {
	c := &command{}
	c.unreadable = c.read(frame)
	return c
}

func (c *command) read(frame []byte) error {
	root, err := wire.Parse(frame)
	if err != nil {
		return wire.Refuse(wire.SyntaxError, "The frame was refused: %v", err)
	}
	if root.Name() != "epp" || root.Namespace() != wire.EPP.URI {
		return wire.Refuse(wire.SyntaxError, "The root element is not EPP's")
	}
	if root.Child("hello").Exists() {
		c.Verb = Hello
		return nil
	}
	envelope := root.Child("command")
	parts := envelope.Children()
	if len(parts) == 0 || parts[0].Namespace() != wire.EPP.URI {
		return wire.Refuse(wire.SyntaxError, "The frame holds no command")
	}
	if id := envelope.Child("clTRID"); id.Exists() {
		if !hasLength(id.Text(), 3, 64) {
			return wire.Refuse(wire.SyntaxError, "A clTRID has 3 to 64 characters")
		}
		c.ClientTRID = id.Text()
	}
	c.body, c.Verb = parts[0], Verb(parts[0].Name())
	c.extensions = envelope.Child("extension").Children()
	for _, node := range c.extensions {
		c.Extensions = append(c.Extensions, node.Namespace())
	}
	switch c.Verb {
	case Login:
		c.Account, c.Extensions = c.body.Child("clID").Text(), c.body.Child("svcs").Child("svcExtension").Texts("extURI")
	case Poll:
		c.Name = c.body.Attr("op")
	case Logout:
	case Check, Info, Create, Update, Delete, Renew:
		return c.readObject()
	case "transfer":
		return wire.Refuse(wire.UnimplementedCommand, "The sandbox does not model %s", c.Verb)
	default:
		c.Verb = ""
		return wire.Refuse(wire.UnknownCommand, "EPP has no command %s", c.body.Name())
	}
	return nil
}

func (c *command) readObject() error {
	children := c.body.Children()
	if len(children) != 1 || children[0].Name() != string(c.Verb) {
		return wire.Refuse(wire.SyntaxError, "A %s holds one object's %[1]s element", c.Verb)
	}
	c.body = children[0]
	for object, ns := range objectNamespaces {
		if ns.URI == c.body.Namespace() {
			c.Object = object
		}
	}
	if c.Object == "" {
		return wire.Refuse(wire.UnimplementedObject, "The registry has no objects of %s", c.body.Namespace())
	}
	names := c.body.Texts(c.Object.key())
	if len(names) == 0 {
		return wire.Refuse(wire.ParameterMissing, "The command names no %s", c.Object)
	}
	for i, name := range names {
		if !hasLength(name, 1, 255) || c.Object == ContactObject && !isClientID(name) {
			return wire.Refuse(wire.ValueSyntaxError, "A %s's %s is too short or too long", c.Object, c.Object.key())
		}
		if c.Object != ContactObject {
			names[i] = strings.ToLower(name)
		}
	}
	c.Name = names[0]
	if c.Verb == Check {
		c.Names = names
	}
	return nil
}

// key is the element that identifies an object.
func (o Object) key() string {
	if o == ContactObject {
		return "id"
	}
	return "name"
}

func (r *Registry) execute(c *command) wire.Reply {
	var reply wire.Reply
	err := r.admit(c)
	if err == nil {
		r.expireWhatIsDue(c)
		reply, err = handlers[c.Object][c.Verb](r, c)
	}
	if fault, ok := errors.AsType[subProductError](err); ok {
		return fault.reply()
	}
	if refusal, ok := errors.AsType[*wire.Refusal](err); ok {
		return wire.Reply{Code: refusal.Code, Reason: refusal.Reason}
	}
	if err != nil {
		return wire.Reply{Code: wire.Failed, Reason: err.Error()}
	}
	return reply
}

// claimTRID reports whether the command may use its clTRID, which is then spent.
func (r *Registry) claimTRID(c *command) bool {
	if !r.habits.ReusedTransactionIDCloses || c.ClientTRID == "" {
		return true
	}
	used := r.usedTRIDs[c.ClientTRID]
	r.usedTRIDs[c.ClientTRID] = true
	return !used
}

// admit makes the checks that all commands share.
func (r *Registry) admit(c *command) error {
	loggedIn := c.session.account != nil
	switch limit := r.settings.MaxCheckNames; {
	case c.unreadable != nil:
		return c.unreadable
	case loggedIn && c.Verb == Login:
		return wire.Refuse(wire.UseError, "The session is already logged in")
	case !loggedIn && c.Verb != Login:
		return wire.Refuse(wire.UseError, "Log in first")
	case handlers[c.Object][c.Verb] == nil:
		return wire.Refuse(wire.UnimplementedCommand, "A %s has no %s", c.Object, c.Verb)
	case c.Object != "" && !slices.Contains(r.objectURIs(), c.body.Namespace()):
		return wire.Refuse(wire.UnimplementedObject, "The registry has no %s objects", c.Object)
	case c.Object != "" && !c.session.uses(objectNamespaces[c.Object]):
		return wire.Refuse(wire.UseError, "%s was not declared at login", c.body.Namespace())
	case limit > 0 && len(c.Names) > limit:
		code := wire.PolicyError
		if r.habits.LargeCheck2004 {
			code = wire.RangeError
		}
		return wire.Refuse(code, "A check may hold at most %d names", limit)
	}
	return cmp.Or(r.admitExtensions(c), r.checkSubProduct(c))
}

func success(data *wire.Element, extensions ...*wire.Element) (wire.Reply, error) {
	return wire.Reply{Code: wire.OK, Data: data, Extensions: extensions}, nil
}
