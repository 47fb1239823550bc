package launch

import "github.com/launchphase/terraform-provider-epp/internal/eppclient"

// dialects is in order of preference. Detect never reaches draft-05, whose namespace is that of RFC 8334.
var dialects = []Dialect{
	newRFC8334(),
	newARI(),
	newCORE(),
	newDraft00(),
	newDraft05(),
}

// Names returns the name of each dialect.
func Names() []string {
	names := make([]string, len(dialects))
	for i, dialect := range dialects {
		names[i] = dialect.Name()
	}
	return names
}

// ByName returns the dialect with one of Names.
func ByName(name string) (Dialect, bool) {
	for _, dialect := range dialects {
		if dialect.Name() == name {
			return dialect, true
		}
	}
	return nil, false
}

// Detect returns the preferred dialect of those that a greeting offers.
func Detect(greeting eppclient.Greeting) (Dialect, bool) {
	for _, dialect := range dialects {
		if greeting.Offers(dialect.Namespaces()[0]) {
			return dialect, true
		}
	}
	return nil, false
}
