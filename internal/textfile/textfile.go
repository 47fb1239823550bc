// Package textfile reads text files in the forms in which editors,
// spreadsheets and Terraform's filebase64 hand them over.
package textfile

import (
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Text is a decoded file.
type Text struct {
	// Content is UTF-8 with no byte-order mark. Its lines end in "\n".
	Content string

	guessedLines []int
}

// Guessed reports whether a line, counted from 1, was not Unicode and was
// taken to be Windows-1252, which nothing in a file can confirm.
func (t Text) Guessed(line int) bool {
	_, found := slices.BinarySearch(t.guessedLines, line)
	return found
}

// Read decodes input, which is a file or the base64 of one.
func Read(input string) (Text, error) {
	encoded := strings.TrimSpace(input)
	data, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return Decode(input)
	}
	text, err := Decode(string(data))
	// A column of bare words can be valid base64 too, but it decodes to noise.
	firstLine, _, _ := strings.Cut(encoded, "\n")
	isNoise := err != nil || !strings.ContainsAny(text.Content, ".\n") && strings.ContainsFunc(text.Content, isUnusual)
	if isNoise && len(firstLine) <= longestWord {
		return Decode(input)
	}
	return text, err
}

func isUnusual(r rune) bool { return r < ' ' || r > '~' }

// longestWord is the length of the longest DNS label.
const longestWord = 63

// Decode reads UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.
func Decode(data string) (Text, error) {
	if err := checkNotPacked(data); err != nil {
		return Text{}, err
	}
	if wide, unit := wideEncoding(data); wide != nil {
		if len(data)%unit != 0 {
			return Text{}, errors.New("the file is cut off in the middle of a character; save it again as UTF-8")
		}
		var err error
		if data, err = wide.NewDecoder().String(data); err != nil {
			return Text{}, fmt.Errorf("the file cannot be decoded; save it again as UTF-8: %w", err)
		}
	}
	if strings.Contains(data, "\x00") {
		return Text{}, errors.New("the file is not text; save it as CSV or plain text first")
	}
	// Joined files have byte-order marks in the middle, and DOS tools add Ctrl-Z.
	data = strings.TrimSuffix(strings.ReplaceAll(data, "\ufeff", ""), "\x1a")
	data = lineEnds.Replace(data)
	if utf8.ValidString(data) {
		return Text{Content: data}, nil
	}
	return decodeLegacy(data), nil
}

// IsZip reports whether data is a zip archive, as a workbook is too.
func IsZip(data string) bool { return strings.HasPrefix(data, "PK\x03\x04") }

// ErrZip is a zip archive where text was expected.
var ErrZip = errors.New("the file is a zip archive, not text; unpack it, and give the files that are in it")

func checkNotPacked(data string) error {
	switch {
	case IsZip(data):
		return ErrZip
	case strings.HasPrefix(data, "\xd0\xcf\x11\xe0"):
		return errors.New("the file is not text, but an .xls workbook or an Office file with a password; save it as .xlsx or CSV, with no password")
	}
	return nil
}

// CR CR LF is what converting a Windows file to Windows line ends leaves.
var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// wideEncoding recognises UTF-16 and UTF-32, and returns the size of a code unit.
func wideEncoding(data string) (wide encoding.Encoding, unit int) {
	switch {
	case strings.HasPrefix(data, "\xff\xfe\x00\x00"), strings.HasPrefix(data, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM), 4
	case strings.HasPrefix(data, "\xff\xfe"), strings.HasPrefix(data, "\xfe\xff"):
		return utf16.UTF16(utf16.BigEndian, utf16.ExpectBOM), 2
	}
	// With no mark, the zero half of each ASCII character shows the byte order.
	sample := data[:min(len(data), 4096)]
	var zeros [2]int
	for i := range len(sample) {
		if sample[i] == 0 {
			zeros[i%2]++
		}
	}
	switch few := len(sample) / 32; {
	case zeros[1] > few+4*zeros[0]+1:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), 2
	case zeros[0] > few+4*zeros[1]+1:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), 2
	}
	return nil, 1
}

// decodeLegacy decides line by line, since a file that was pieced together may mix encodings.
func decodeLegacy(data string) Text {
	var text Text
	var content strings.Builder
	number := 0
	for line := range strings.Lines(data) {
		number++
		if utf8.ValidString(line) {
			content.WriteString(line)
			continue
		}
		text.guessedLines = append(text.guessedLines, number)
		keepUTF8 := isMostlyUTF8(line)
		for line != "" {
			r, size := utf8.DecodeRuneInString(line)
			if size == 1 || !keepUTF8 {
				r, size = charmap.Windows1252.DecodeByte(line[0]), 1
			}
			content.WriteRune(r)
			line = line[size:]
		}
	}
	text.Content = content.String()
	return text
}

// isMostlyUTF8 tells UTF-8 with a stray byte from Windows-1252 in which two bytes happen to be UTF-8.
func isMostlyUTF8(line string) bool {
	balance := 0
	for _, r := range line {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

// IsBlank reports whether r is a space of any kind or an invisible character
// that copying from a web page or an email leaves around a value.
func IsBlank(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\u200e' || r == '\u200f' || r == '\u2060'
}
