package eppclient

import (
	"errors"
	"slices"
	"strings"
	"time"
)

// Greeting is what a registry says of itself (RFC 5730 section 2.4).
type Greeting struct {
	ServerID string
	// ServerTime is zero if the registry sent no date that can be read.
	ServerTime time.Time
	// ExactTime is set if that date has a time of day and a zone.
	ExactTime  bool
	Languages  []string
	Objects    []string
	Extensions []string
}

// Offers reports whether the registry announced an extension.
func (g Greeting) Offers(uri string) bool { return slices.Contains(g.Extensions, uri) }

// ParseGreeting reads a greeting. A refusal in its place is returned as an *Error.
func ParseGreeting(document []byte) (Greeting, error) {
	root, err := parseEPP(document)
	if err != nil {
		return Greeting{}, err
	}
	body := root.Child("greeting")
	if !body.Exists() {
		if response, err := ParseResponse(document); err == nil && response.Err() != nil {
			return Greeting{}, response.Err()
		}
		return Greeting{}, errors.New("the registry sent no greeting")
	}
	menu := body.Child("svcMenu")
	serverTime, slack := body.Child("svDate").TimeAndSlack()
	return Greeting{
		ServerID:   body.Child("svID").Text(),
		ServerTime: serverTime,
		ExactTime:  !serverTime.IsZero() && slack == 0,
		Languages:  menu.Texts("lang"),
		Objects:    namespaces(menu.Texts("objURI")),
		Extensions: namespaces(menu.Child("svcExtension").Texts("extURI")),
	}, nil
}

// namespaces drops the name of a schema file, which some registries write after each.
func namespaces(texts []string) []string {
	for i, text := range texts {
		texts[i], _, _ = strings.Cut(text, " ")
	}
	return texts
}

func helloRequest() (*Request, error) {
	root := eppNS.New("epp")
	root.Add("hello")
	document, err := root.Bytes()
	if err != nil {
		return nil, err
	}
	frame, err := encodeFrame(document)
	return &Request{frame: frame}, err
}
