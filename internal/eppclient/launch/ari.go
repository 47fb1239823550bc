package launch

import (
	"slices"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

var ariTMCH = xmltree.Namespace{Prefix: "tmch", URI: "urn:ar:params:xml:ns:tmch-1.0"}

// ari is two extensions: draft-ar-application-epp-mapping-02 for applications,
// and draft-ar-tmch-epp-mapping-02 for signed marks and claims.
type ari struct{ extension }

func newARI() ari {
	return ari{extension{
		name:       "ari",
		ns:         xmltree.Namespace{Prefix: "app", URI: "urn:ar:params:xml:ns:application-1.0"},
		companions: []xmltree.Namespace{ariTMCH},
		handle: func(ref *Ref) []field {
			// Replies have the phase, but the ID alone names an application.
			phase := text("phase", &ref.Phase.Value)
			phase.write = func(b *builder, _ xmltree.Element) { b.take(phase.value) }
			return []field{required(text("id", &ref.ApplicationID)), phase}
		},
	}}
}

// Create takes a phase as the request for an application, unless Kind says otherwise.
func (d ari) Create(create Create) ([]xmltree.Element, error) {
	b := d.newCreate(&create)
	var elements []xmltree.Element
	if create.Kind == KindApplication || create.Kind == "" && create.Phase.Value != "" {
		elements = append(elements, b.write(d.ns.New("create"), required(text("phase", &create.Phase.Value))))
	}
	b.take(&create.Phase.Value)

	b.oneSortOf(&create.SignedMarks, &create.Notices)
	if marks := upTo(b, create.SignedMarks, 1); len(marks) > 0 {
		element := ariTMCH.New("create")
		if b.takeSignedMark(&marks[0], false) {
			element.AddText("smd", encodeBase64(marks[0].XML))
		}
		elements = append(elements, element)
	}
	if notices := upTo(b, create.Notices, 1); len(notices) > 0 {
		elements = append(elements, b.write(ariTMCH.New("create"), ariNotice(&notices[0])...))
	}
	return b.finish(elements...)
}

func ariNotice(notice *Notice) []field {
	return []field{
		impliedTMCH(notice),
		required(text("noticeID", &notice.ID)),
		required(instant("notAfter", &notice.NotAfter)),
		required(instant("accepted", &notice.AcceptedAt)),
	}
}

// Info without an ID can ask only for the signed mark of a registered domain.
func (d ari) Info(ref Ref, includeMarks bool) ([]xmltree.Element, error) {
	if includeMarks && ref.ApplicationID == "" {
		return []xmltree.Element{ariTMCH.New("info")}, nil
	}
	elements, err := d.refCommand("info", ref)
	if err == nil && includeMarks {
		elements = append(elements, ariTMCH.New("info"))
	}
	return elements, err
}

func (d ari) Application(response *eppclient.Response) (Application, bool) {
	application, found := d.extension.Application(response)
	signedMark := response.Find(ariTMCH, "infData").Child("smd")
	application.Marks = readEncodedMarks(signedMark)
	return application, found || signedMark.Exists()
}

func (d ari) Allocate(ref Ref) ([]xmltree.Element, error) { return d.refCommand("create", ref) }

// AwaitsAllocate needs the registry's own word: contestedPendingResolution is summarized alike, and is not won yet.
func (ari) AwaitsAllocate(statuses []RegistryStatus) bool {
	return Summarize(statuses) == PendingAllocation && slices.ContainsFunc(statuses, func(status RegistryStatus) bool {
		return strings.EqualFold(status.Value, string(PendingAllocation))
	})
}

func (d ari) ClaimsCheck(form ClaimsForm, phase Phase) ([]xmltree.Element, error) {
	if form != FormClaims {
		return nil, d.noSuchCheck(form)
	}
	return newBuilder(d.name, &phase, "phase").finish(ariTMCH.New("check"))
}

func (ari) Claims(response *eppclient.Response) (map[string]Claim, error) {
	return readClaims(response, ariTMCH, "claim", "key")
}
