package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/function"

	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
)

func spellingFunction(name, summary, description string, convert func(string) (string, error)) function.Function {
	return textFunction[string]{name: name, run: convert, definition: function.Definition{
		Summary: summary, MarkdownDescription: description, Return: function.StringReturn{},
		Parameters: textParameter("name", "A domain name in any spelling, with or without a trailing dot."),
	}}
}

func newToASCII() function.Function {
	return spellingFunction("to_ascii", "Spell a name as the registry does",
		"Returns a name in lower case with `xn--` labels (IDNA2008), which is how a portfolio's maps are keyed.", dnsname.ToASCII)
}

func newToUnicode() function.Function {
	return spellingFunction("to_unicode", "Spell a name as people do", "Returns a name in lower case with its `xn--` labels in their own script.", dnsname.ToUnicode)
}
