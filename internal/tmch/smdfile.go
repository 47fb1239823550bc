package tmch

import (
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// MaxSignedMarkSize is the most bytes that a signed mark may take, in whichever form it is given.
const MaxSignedMarkSize = 1 << 20

// maxLayers allows for filebase64 of a file that holds base64.
const maxLayers = 2

var (
	// The boundaries of RFC 9361 section 6.4. Mail programs break them across lines and restyle their dashes.
	beginBoundary = regexp.MustCompile(`\p{Pd}BEGINENCODEDSMD\p{Pd}*`)
	endBoundary   = regexp.MustCompile(`\p{Pd}+ENDENCODEDSMD`)
	headerField   = regexp.MustCompile(`^Marks:|smdID:`)

	xmlStart   = regexp.MustCompile(`<\?xml\s|<!DOCTYPE\s|<([\w.-]+:)?signedMark[\s>]`)
	firstTag   = regexp.MustCompile(`<([\pL_][\pL\d_.:-]*)[\s/>]`)
	xmlComment = regexp.MustCompile(`(?s)<!--.*?-->`)
	encodedXML = regexp.MustCompile(`PD94bWw[A-Za-z0-9+/]*`) // starts with "<?xml"
)

var (
	errNoMark = errors.New("this is not a signed mark, or its beginning is cut off; " +
		"give the content of the .smd file, as in file(\"acme.smd\"), and not its name")
	errNoEnd = fmt.Errorf("%w: its XML stops before the closing tag; copy or download the whole file again", ErrCutOff)
)

// DecodeSignedMark returns the XML in input, which takes the forms that
// ParseSignedMark describes. Nothing is verified, not even that the XML is well-formed.
func DecodeSignedMark(input string) ([]byte, error) {
	if len(input) > MaxSignedMarkSize {
		return nil, fmt.Errorf("the signed mark is larger than the limit of %d MiB; check that this is the .smd file", MaxSignedMarkSize>>20)
	}
	if strings.TrimSpace(input) == "" {
		return nil, errors.New("the signed mark is empty; give the content of the .smd file")
	}
	document, err := unwrap(input, maxLayers)
	if err != nil {
		return nil, err
	}
	return []byte(declareUTF8(document)), nil
}

// unwrap finds the XML in a file, under at most the given number of layers of base64.
func unwrap(file string, layers int) (string, error) {
	decoded, err := textfile.Decode(file)
	if errors.Is(err, textfile.ErrZip) {
		return "", err
	}
	if err != nil {
		return "", fmt.Errorf("%w (%w)", errNoMark, err)
	}
	content := decoded.Content
	squeezed := squeeze(content)
	if !startsWithXML(content) && (beginBoundary.MatchString(squeezed) || endBoundary.MatchString(squeezed)) {
		body, err := betweenBoundaries(squeezed)
		if err != nil {
			return "", err
		}
		return unwrapBase64(body, layers)
	}
	if start := xmlStart.FindStringIndex(content); start != nil {
		return pastedXML(content, start[0])
	}
	if headerField.MatchString(squeezed) {
		return "", fmt.Errorf("%w: the file ends before its BEGIN ENCODED SMD line; copy or download the whole file again", ErrCutOff)
	}
	document, err := unwrapBase64(squeezed, layers)
	if errors.Is(err, errNoMark) {
		if amidText := encodedXML.FindString(squeezed); amidText != "" {
			return unwrapBase64(amidText, layers)
		}
	}
	return document, err
}

// squeeze removes what wrapping, indenting and quoting in an email add to base64.
func squeeze(content string) string {
	return strings.Map(func(r rune) rune {
		if r == '>' || textfile.IsBlank(r) {
			return -1
		}
		return r
	}, content)
}

func betweenBoundaries(squeezed string) (string, error) {
	begins := beginBoundary.FindAllStringIndex(squeezed, 2)
	switch len(begins) {
	case 0:
		return "", fmt.Errorf("%w: it has no BEGIN ENCODED SMD line; copy or download the whole file again", ErrCutOff)
	case 2:
		return "", errors.New("the text holds more than one signed mark; give each as an entry of its own")
	}
	body := squeezed[begins[0][1]:]
	end := endBoundary.FindStringIndex(body)
	if end == nil {
		return "", fmt.Errorf("%w: no END ENCODED SMD line follows its data; copy or download the whole file again", ErrCutOff)
	}
	body = body[:end[0]]
	if _, ok := decodeBase64(body); !ok {
		return "", errors.New("the signed mark is damaged: what stands between its BEGIN and END lines is not base64; download the file again")
	}
	return body, nil
}

func unwrapBase64(encoded string, layers int) (string, error) {
	data, ok := decodeBase64(encoded)
	if !ok || layers == 0 {
		return "", errNoMark
	}
	// The usual case: the validator's own bytes, whose line ends stay as they are.
	hasMacLineEnds := strings.Contains(data, "\r") && !strings.Contains(data, "\n")
	if strings.HasPrefix(data, "<") && startsWithXML(data) && !hasMacLineEnds {
		if document, err := throughClosingTag(data); err != nil || utf8.ValidString(document) {
			return document, err
		}
	}
	return unwrap(data, layers-1)
}

// decodeBase64 also decodes data that is cut off, so that a later step can say so.
func decodeBase64(encoded string) (string, bool) {
	encoded = strings.TrimRight(encoded, "=")
	if len(encoded)%4 == 1 {
		encoded = encoded[:len(encoded)-1]
	}
	data, err := base64.RawStdEncoding.DecodeString(encoded)
	return string(data), err == nil
}

func startsWithXML(content string) bool {
	content = strings.TrimLeftFunc(content, unicode.IsSpace)
	start := xmlStart.FindStringIndex(content[:min(len(content), 256)])
	return start != nil && start[0] == 0
}

// pastedXML lifts the document that begins at start out of the text around it.
func pastedXML(content string, start int) (string, error) {
	before := content[:start]
	if tag := firstTag.FindStringSubmatch(before); tag != nil && strings.Contains(content[start:], "</"+tag[1]) {
		return "", errors.New("the signed mark is wrapped in other XML; give the <signedMark> element alone")
	}
	document, err := throughClosingTag(content[start:])
	if err != nil {
		return "", err
	}
	// The signature covers white space, so a margin goes only if every line has it.
	margin := before[strings.LastIndexByte(before, '\n')+1:]
	lines := strings.Split(document, "\n")
	for i := 1; i < len(lines); i++ {
		line, hasMargin := strings.CutPrefix(lines[i], margin)
		switch {
		case hasMargin:
			lines[i] = line
		case squeeze(line) == "":
			lines[i] = ""
		default:
			return document, nil
		}
	}
	return strings.Join(lines, "\n"), nil
}

// throughClosingTag drops any text that follows the line on which the root element ends.
func throughClosingTag(document string) (string, error) {
	root := firstTag.FindStringSubmatch(xmlComment.ReplaceAllString(document, ""))
	if root == nil {
		return "", errNoEnd
	}
	closing := strings.LastIndex(document, "</"+root[1])
	if closing < 0 {
		return "", errNoEnd
	}
	_, rest, closed := strings.Cut(document[closing:], ">")
	switch {
	case !closed:
		return "", errNoEnd
	case strings.Trim(rest, " \t\r\n") == "":
		return document, nil
	}
	return document[:len(document)-len(strings.TrimPrefix(rest, "\n"))], nil
}
