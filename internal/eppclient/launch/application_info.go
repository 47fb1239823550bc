package launch

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// InfoItem is one thing that a registry wants to know of an application.
type InfoItem struct {
	// Type is the registry's word for it, such as intended-use. It is empty for plain text.
	Type string
	Text string
}

// The limits of the schemas.
const (
	mostInfoText = 2048
	mostInfoType = 64
)

// InfoExtensionURIs returns the extensions that carry application info beside RFC 8334.
func InfoExtensionURIs() []string { return slices.Concat(markExtensionURIs, eligibilityURIs) }

// firstOffered is empty if none is.
func firstOffered(uris, offered []string) string {
	for _, uri := range uris {
		if slices.Contains(offered, uri) {
			return uri
		}
	}
	return ""
}

// info is an item, and the part of the create that it came from.
type info struct {
	InfoItem
	source address
}

func (b *builder) infoItems(create *Create) []info {
	var items []info
	if create.ApplicationInfo != "" {
		items = append(items, info{InfoItem{Text: create.ApplicationInfo}, &create.ApplicationInfo})
	}
	for _, item := range create.ApplicationInfoByType {
		items = append(items, info{item, &create.ApplicationInfoByType})
	}
	for i, item := range items {
		b.take(item.source)
		items[i].Text = xmltree.Token(item.Text)
		if length := utf8.RuneCountInString(items[i].Text); length == 0 || length > mostInfoText || utf8.RuneCountInString(item.Type) > mostInfoType {
			b.refuse(item.source, fmt.Sprintf("takes a text of 1 to %d characters here, and a type of at most %d; correct it", mostInfoText, mostInfoType))
		}
	}
	return items
}
