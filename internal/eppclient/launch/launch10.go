package launch

import (
	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

var launchNS = xmltree.Namespace{Prefix: "launch", URI: "urn:ietf:params:xml:ns:launch-1.0"}

// launch10 is what RFC 8334 kept of draft-05, with which it shares the namespace launch-1.0.
type launch10 struct {
	extension
	phases rule
}

func newLaunch10(name string, phases ...string) launch10 {
	l := launch10{phases: oneOf(phases...)}
	l.extension = extension{
		name:       name,
		ns:         launchNS,
		companions: []xmltree.Namespace{markNS, signedMarkNS},
		handle: func(ref *Ref) []field {
			return []field{l.phase(&ref.Phase), required(text("applicationID", &ref.ApplicationID))}
		},
		evidence: func(data xmltree.Element, into *Application) { into.Marks = readMarks(data) },
	}
	return l
}

func (l launch10) phase(phase *Phase) field {
	return required(qualified("phase", &phase.Value, attribute("name", &phase.Name), l.phases))
}

// writePhase writes a phase that the user chose. One that a registry answered with is sent back as it came.
func (l launch10) writePhase(b *builder, element xmltree.Element, phase *Phase) xmltree.Element {
	if phase.Value == "custom" && phase.Name == "" {
		b.refuse(&phase.Name, "needs the name of a custom phase; set it to the registry's name for the phase")
	}
	return b.write(element, l.phase(phase))
}

// info leaves out the ID to ask about a launch registration.
func (l launch10) info(element xmltree.Element, ref Ref) ([]xmltree.Element, error) {
	b := newBuilder(l.name, &ref, "")
	return b.finish(b.write(element, l.phase(&ref.Phase), text("applicationID", &ref.ApplicationID)))
}

func (l launch10) check(element xmltree.Element, phase Phase) ([]xmltree.Element, error) {
	b := newBuilder(l.name, &phase, "phase")
	return b.finish(l.writePhase(b, element, &phase))
}

func (launch10) Claims(response *eppclient.Response) (map[string]Claim, error) {
	return readClaims(response, launchNS, "exists", "claimKey")
}

// codeMarks are the code, mark and code-with-mark models (RFC 8334 section 2.6.1).
func codeMarks(marks *[]Mark, code func(*Mark) field, writeMark func(b *builder, element xmltree.Element, mark *Mark)) field {
	return repeated("codeMark", marks, unbounded, func(mark *Mark) []field {
		return []field{code(mark), {write: func(b *builder, codeMark xmltree.Element) {
			b.refuseIfEmpty(mark)
			if b.take(&mark.Kind); mark.describesMark() {
				element := markNS.New("mark")
				writeMark(b, element, mark)
				codeMark.Append(element)
			}
		}}}
	})
}
