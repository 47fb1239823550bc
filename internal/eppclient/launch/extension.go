package launch

import (
	"errors"
	"fmt"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// extension is what all dialects share: commands and replies that name an
// application. A dialect embeds it, adds Create and replaces what it does otherwise.
type extension struct {
	name string
	ns   xmltree.Namespace
	// companions are further namespaces to declare at login.
	companions []xmltree.Namespace
	// handle lays out a Ref, in commands and replies alike.
	handle func(*Ref) []field
	// evidence reads what an <infData> repeats of the create.
	evidence func(data xmltree.Element, into *Application)
}

func (e extension) Name() string { return e.name }

func (e extension) Namespaces() []string {
	uris := []string{e.ns.URI}
	for _, companion := range e.companions {
		uris = append(uris, companion.URI)
	}
	return uris
}

// newCreate returns the builder for a create, with the settings taken that are no evidence.
func (e extension) newCreate(create *Create) *builder {
	b := newBuilder(e.name, create, "")
	b.take(&create.Kind, &create.InlineSignedMarks, &create.InfoExtensions)
	if !slices.Contains([]Kind{"", KindApplication, KindRegistration}, create.Kind) {
		b.refuse(&create.Kind, "can create only an application or a registration")
	}
	return b
}

// applicationOnlyCreate is Create for a dialect whose <create> always files an
// application. A registration is then a plain create, whose phase is only a label.
func (e extension) applicationOnlyCreate(create *Create, fields func(*builder) []field) ([]xmltree.Element, error) {
	b := e.newCreate(create)
	if create.Kind != KindRegistration {
		return b.finish(b.write(e.ns.New("create"), fields(b)...))
	}
	b.take(&create.Phase.Value)
	for _, evidence := range []address{&create.Marks, &create.ApplicationInfo, &create.ApplicationInfoByType} {
		b.refuseIfSet(evidence, "carries this only in an application; remove it, or file an application")
	}
	return b.finish()
}

func (e extension) Created(response *eppclient.Response) Ref {
	return e.readRef(response.Find(e.ns, "creData"))
}

// readRef leaves out a phase that could not be sent back, since it would block every later command.
func (e extension) readRef(data xmltree.Element) Ref {
	var ref Ref
	read(data, e.handle(&ref)...)
	if _, err := e.Update(Ref{Phase: ref.Phase, ApplicationID: "any"}); err != nil {
		ref.Phase = Phase{}
	}
	return ref
}

func (e extension) Application(response *eppclient.Response) (Application, bool) {
	data := response.Find(e.ns, "infData")
	if !data.Exists() {
		return Application{}, false
	}
	application := Application{Ref: e.readRef(data)}
	for _, status := range data.Children("status") {
		if value := status.Attr("s"); value != "" {
			application.Statuses = append(application.Statuses, RegistryStatus{Value: value, Name: status.Attr("name"), Reason: status.Text()})
		}
	}
	if e.evidence != nil {
		e.evidence(data, &application)
	}
	return application, true
}

func (e extension) refCommand(tag string, ref Ref) ([]xmltree.Element, error) {
	b := newBuilder(e.name, &ref, "")
	return b.finish(b.write(e.ns.New(tag), e.handle(&ref)...))
}

func (e extension) Info(ref Ref, _ bool) ([]xmltree.Element, error) { return e.refCommand("info", ref) }
func (e extension) Update(ref Ref) ([]xmltree.Element, error)       { return e.refCommand("update", ref) }
func (e extension) Delete(ref Ref) ([]xmltree.Element, error)       { return e.refCommand("delete", ref) }

func (e extension) Allocate(Ref) ([]xmltree.Element, error) {
	return nil, newFieldError(e.name, "allocate", "has no command to allocate, since the registry does that itself; remove it")
}

func (extension) AwaitsAllocate([]RegistryStatus) bool { return false }

func (e extension) ClaimsCheck(form ClaimsForm, _ Phase) ([]xmltree.Element, error) {
	return nil, e.noSuchCheck(form)
}

func (e extension) noSuchCheck(form ClaimsForm) error {
	return newFieldError(e.name, "form", fmt.Sprintf("has no %s check", form))
}

func (e extension) Claims(*eppclient.Response) (map[string]Claim, error) {
	return nil, e.noSuchCheck(FormClaims)
}

func (e extension) AvailabilityCheck(phase Phase) ([]xmltree.Element, error) {
	b := newBuilder(e.name, &phase, "phase")
	for _, part := range []address{&phase.Value, &phase.Name} {
		b.refuseIfSet(part, "cannot check availability in a phase; remove it")
	}
	return b.finish()
}

// readClaims reads a <chkData>, in which dialects differ by two words. Entries for one name are merged.
func readClaims(response *eppclient.Response, ns xmltree.Namespace, existsAttribute, keyTag string) (map[string]Claim, error) {
	data := response.Find(ns, "chkData")
	if !data.Exists() {
		return nil, response.Unreadable(fmt.Errorf("it has no <%s:chkData>", ns.Prefix))
	}
	claims := map[string]Claim{}
	for _, entry := range data.Children("cd") {
		exists, err := entry.Child("name").Bool(existsAttribute)
		name := eppclient.CanonicalName(entry.Child("name").Text())
		if name == "" {
			err = errors.New("one of its answers names no domain")
		}
		if err != nil {
			return nil, response.Unreadable(err)
		}
		claim := claims[name]
		claim.Exists = claim.Exists || exists
		for _, element := range entry.Children(keyTag) {
			key := ClaimKey{Key: element.Text(), ValidatorID: element.Attr("validatorID")}
			if key.Key != "" && !slices.Contains(claim.Keys, key) {
				claim.Keys = append(claim.Keys, key)
			}
		}
		claims[name] = claim
	}
	return claims, nil
}
