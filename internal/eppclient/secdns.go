package eppclient

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// SecDNS is the DNSSEC extension of RFC 5910.
var SecDNS = xmltree.Namespace{Prefix: "secDNS", URI: "urn:ietf:params:xml:ns:secDNS-1.1"}

// DSRecord is a delegation signer record (RFC 5910 section 4.1). Its digest is upper-case hexadecimal.
type DSRecord struct {
	KeyTag     uint16 `json:"key_tag"`
	Algorithm  uint8  `json:"algorithm"`
	DigestType uint8  `json:"digest_type"`
	Digest     string `json:"digest"`
}

func createDSRecords(records []DSRecord) []xmltree.Element {
	if len(records) == 0 {
		return nil
	}
	create := SecDNS.New("create")
	addDSRecords(create, records)
	return []xmltree.Element{create}
}

func updateDSRecords(add, remove []DSRecord) []xmltree.Element {
	if len(add)+len(remove) == 0 {
		return nil
	}
	update := SecDNS.New("update")
	if len(remove) > 0 {
		addDSRecords(update.Add("rem"), remove)
	}
	if len(add) > 0 {
		addDSRecords(update.Add("add"), add)
	}
	return []xmltree.Element{update}
}

func addDSRecords(parent xmltree.Element, records []DSRecord) {
	for _, record := range records {
		data := parent.Add("dsData")
		data.AddText("keyTag", strconv.Itoa(int(record.KeyTag)))
		data.AddText("alg", strconv.Itoa(int(record.Algorithm)))
		data.AddText("digestType", strconv.Itoa(int(record.DigestType)))
		data.AddText("digest", record.Digest)
	}
}

func readDSRecords(response *Response) ([]DSRecord, error) {
	info := response.Find(SecDNS, "infData")
	if info.Child("keyData").Exists() {
		return nil, errors.New("the registry keeps DNSSEC keys and not DS records (RFC 5910 section 4.2), which is not supported")
	}
	var records []DSRecord
	for _, data := range info.Children("dsData") {
		keyTag, keyTagErr := strconv.ParseUint(data.Child("keyTag").Text(), 10, 16)
		algorithm, algorithmErr := strconv.ParseUint(data.Child("alg").Text(), 10, 8)
		digestType, digestTypeErr := strconv.ParseUint(data.Child("digestType").Text(), 10, 8)
		digest := strings.ToUpper(strings.ReplaceAll(data.Child("digest").Text(), " ", ""))
		_, digestErr := hex.DecodeString(digest)
		if digest == "" || errors.Join(keyTagErr, algorithmErr, digestTypeErr, digestErr) != nil {
			return nil, response.Unreadable(fmt.Errorf("%q is no DS record", data.Text()))
		}
		records = append(records, DSRecord{uint16(keyTag), uint8(algorithm), uint8(digestType), digest})
	}
	return records, nil
}
