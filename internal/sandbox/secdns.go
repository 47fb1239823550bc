package sandbox

import (
	"errors"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

// amendDS applies a create's or update's extension of RFC 5910. Only the DS
// data interface is offered.
func amendDS(d *Domain, node wire.Node) error {
	add, remove := node, node.Child("rem")
	if node.Name() == string(Update) {
		add = node.Child("add")
	}
	if add.Child("maxSigLife").Exists() || node.Child("chg").Child("maxSigLife").Exists() || wire.IsTrue(node.Attr("urgent")) {
		return wire.Refuse(wire.UnimplementedOption, "The registry takes neither maxSigLife nor urgent")
	}
	removed, err := readDS(remove)
	if err != nil {
		return err
	}
	if wire.IsTrue(remove.Child("all").Text()) {
		removed = d.DS
	}
	added, err := readDS(add)
	if err != nil {
		return err
	}
	d.DS, err = amend("DS record", d.DS, removed, added)
	return err
}

func readDS(parent wire.Node) ([]DS, error) {
	if parent.Child("keyData").Exists() {
		return nil, wire.Refuse(wire.PolicyError, "The registry takes DS data, not key data") // section 4
	}
	var records []DS
	for _, node := range parent.All("dsData") {
		keyTag, keyTagErr := strconv.ParseUint(node.Child("keyTag").Text(), 10, 16)
		algorithm, algorithmErr := strconv.ParseUint(node.Child("alg").Text(), 10, 8)
		digestType, digestTypeErr := strconv.ParseUint(node.Child("digestType").Text(), 10, 8)
		if errors.Join(keyTagErr, algorithmErr, digestTypeErr) != nil {
			return nil, wire.Refuse(wire.ValueSyntaxError, "A DS record needs a keyTag, alg and digestType that are in range")
		}
		records = append(records, DS{uint16(keyTag), uint8(algorithm), uint8(digestType), strings.ToUpper(node.Child("digest").Text())})
	}
	return records, nil
}

func secDNSInfData(records []DS) *wire.Element {
	if len(records) == 0 {
		return nil
	}
	s := secDNSNS
	data := s.El("infData")
	for _, ds := range records {
		data.Add(s.El("dsData",
			s.Text("keyTag", strconv.Itoa(int(ds.KeyTag))), s.Text("alg", strconv.Itoa(int(ds.Algorithm))),
			s.Text("digestType", strconv.Itoa(int(ds.DigestType))), s.Text("digest", ds.Digest)))
	}
	return data
}
