package launch

import "github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"

// core is CORE's launch phase extension for .lacaixa and .movistar.
type core struct{ extension }

func newCORE() core {
	return core{extension{
		name: "core",
		ns:   xmltree.Namespace{Prefix: "lp", URI: "http://xmlns.corenic.net/epp/launchphase-1.0"},
		handle: func(ref *Ref) []field {
			return []field{required(text("applicationID", &ref.ApplicationID)), text("phase", &ref.Phase.Value)}
		},
		evidence: func(data xmltree.Element, into *Application) {
			read(data, coreEvidence(&into.Marks, &into.ApplicationInfo)...)
		},
	}}
}

func (d core) Create(create Create) ([]xmltree.Element, error) {
	return d.applicationOnlyCreate(&create, func(*builder) []field {
		return append([]field{text("phase", &create.Phase.Value)}, coreEvidence(&create.Marks, &create.ApplicationInfo)...)
	})
}

func coreEvidence(marks *[]Mark, applicationInfo *string) []field {
	return []field{
		repeated("claim", marks, unbounded, coreClaim),
		text("applicationInfo", applicationInfo, atMost(255)),
	}
}

func coreClaim(mark *Mark) []field {
	return []field{
		kindless(mark),
		boolAttribute("preValidated", &mark.PreValidated),
		text("claimIssuer", &mark.Issuer, atLeast(3), atMost(16)),
		text("claimName", &mark.Name, atMost(255)),
		text("claimNumber", &mark.Number, atMost(255)),
		text("claimType", &mark.Type, atMost(255)),
		text("claimEntitlement", &mark.Entitlement, atMost(50)),
		date("claimRegDate", &mark.RegisteredAt),
		date("claimExDate", &mark.ExpiresAt),
		text("claimCountry", &mark.Jurisdiction, countryCode),
		text("claimRegion", &mark.Region, atMost(255)),
		writeOnly(text("pvrc", &mark.Code, atMost(255))),
	}
}
