package launch

import "github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"

// draft00 is draft-tan-epp-launchphase-00.
type draft00 struct{ extension }

func newDraft00() draft00 {
	return draft00{extension{
		name: "draft-00",
		ns:   xmltree.Namespace{Prefix: "lp", URI: "urn:ietf:params:xml:ns:launchphase-1.0"},
		handle: func(ref *Ref) []field {
			return []field{required(text("application_id", &ref.ApplicationID, atMost(25))), draft00Phase(&ref.Phase)}
		},
		evidence: func(data xmltree.Element, into *Application) {
			var mark Mark
			if read(data, draft00Trademark(&mark)...); !isEmpty(mark) {
				into.Marks = []Mark{mark}
			}
		},
	}}
}

func (d draft00) Create(create Create) ([]xmltree.Element, error) {
	return d.applicationOnlyCreate(&create, func(b *builder) []field {
		fields := []field{draft00Phase(&create.Phase)}
		if marks := upTo(b, create.Marks, 1); len(marks) > 0 {
			fields = append(fields, draft00Trademark(&marks[0])...)
		}
		return fields
	})
}

func draft00Phase(phase *Phase) field { return text("phase", &phase.Value, atMost(25)) }

func draft00Trademark(mark *Mark) []field {
	return []field{
		kindless(mark),
		text("trademark_name", &mark.Name, atMost(255)),
		text("trademark_number", &mark.Number, atMost(255)),
		text("trademark_locality", &mark.Jurisdiction, countryCode),
		text("trademark_entitlement", &mark.Entitlement, atMost(50)),
		writeOnly(text("pvrc", &mark.Code, atMost(255))),
	}
}
