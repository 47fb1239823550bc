package namelist

import (
	"fmt"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// unlikelyWestern is what other code pages tend to look like when read as
// Windows-1252: a sign that is no letter, three accented letters in a row
// (Cyrillic, Greek, East Asian), the Mac's ü, or an accented capital amid a word (Mac, DOS).
var unlikelyWestern = regexp.MustCompile(`[^\x00-\x7f·À-ž]|Ÿ|[^\x00-\x7f]{3}|[a-z][À-ÞŠŒŽ]`)

// checkEncoding refuses a name whose letters are probably not those that were
// typed. Such a name is often valid, and would be filed.
func checkEncoding(name string, guessed bool) error {
	if len(name) == utf8.RuneCountInString(name) {
		return nil
	}
	if guessed && unlikelyWestern.MatchString(name) {
		return fmt.Errorf("the file's encoding is ambiguous: it is not UTF-8, and as Windows-1252 the name reads %.100q; save the file as UTF-8", name)
	}
	if original, err := charmap.Windows1252.NewEncoder().String(name); err == nil && utf8.ValidString(original) {
		return fmt.Errorf("%.100q looks like %.100q garbled by a wrong encoding; type the name again, or give it as an A-label if it is meant", name, original)
	}
	return nil
}
