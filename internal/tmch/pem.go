package tmch

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// pemBlock matches in squeezed text, so that indented, re-wrapped and joined
// files are read too. encoding/pem would skip such blocks without a word.
var pemBlock = regexp.MustCompile(`-----BEGIN([A-Z0-9]+)-----([A-Za-z0-9+/=]*)-----END[A-Z0-9]+-----`)

// readDER returns the objects in a PEM or DER file, or in the base64 of one.
// There is at least one, and a PEM file may hold only blocks of the given type.
func readDER(file, blockType string) ([][]byte, error) {
	if isDER(file) {
		return [][]byte{[]byte(file)}, nil
	}
	if der, ok := decodeBase64(squeeze(file)); ok && isDER(der) {
		return [][]byte{[]byte(der)}, nil
	}
	text, err := textfile.Read(file)
	if err != nil {
		return nil, err
	}
	squeezed := squeeze(text.Content)
	var objects [][]byte
	for i, block := range pemBlock.FindAllStringSubmatch(squeezed, -1) {
		if block[1] != squeeze(blockType) {
			return nil, fmt.Errorf("PEM block %d is not of type %s; check that this is the right file", i+1, blockType)
		}
		der, ok := decodeBase64(block[2])
		if !ok {
			return nil, fmt.Errorf("PEM block %d is damaged; download the file again", i+1)
		}
		objects = append(objects, []byte(der))
	}
	if max(strings.Count(squeezed, "--BEGIN"), strings.Count(squeezed, "--END")) > len(objects) {
		return nil, fmt.Errorf("a %s block is cut off or damaged; download the file again", blockType)
	}
	if len(objects) == 0 {
		return nil, fmt.Errorf("there is no BEGIN %s line; give the content of the file and not its name, and read a DER file with filebase64()", blockType)
	}
	return objects, nil
}

// isDER recognises the start of an ASN.1 sequence of 128 bytes or more.
func isDER(data string) bool {
	return len(data) > 1 && data[0] == 0x30 && data[1] > 0x80 && data[1] <= 0x84
}
