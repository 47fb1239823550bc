package namelist

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/launchphase/terraform-provider-epp/internal/textfile"
)

// MaxUnpackedSize is the most that a workbook may hold once it is unpacked.
const MaxUnpackedSize = 64 << 20

// lastRow bounds the row numbers of a sheet, blank rows included.
const lastRow = 2 * MaxRows

// asZip returns the archive that input is, or is the base64 of.
func asZip(input string) ([]byte, bool) {
	if textfile.IsZip(input) {
		return []byte(input), true
	}
	data, err := base64.StdEncoding.DecodeString(strings.TrimSpace(input))
	return data, err == nil && textfile.IsZip(string(data[:min(len(data), 4)]))
}

// readWorkbook reads the one visible sheet that has a list.
func readWorkbook(archive []byte) (table Table, err error) {
	defer func() {
		// The library has been known to panic on a damaged file.
		if recover() != nil {
			table, err = Table{}, damaged(errors.New("its structure is broken"))
		}
	}()
	if err := checkArchive(archive); err != nil {
		return Table{}, err
	}
	file, err := excelize.OpenReader(bytes.NewReader(archive), excelize.Options{UnzipSizeLimit: MaxUnpackedSize, UnzipXMLSizeLimit: MaxUnpackedSize})
	if err != nil {
		return Table{}, damaged(err)
	}
	defer file.Close()

	var sheets []sheet
	for _, name := range file.GetSheetList() {
		if isVisible, _ := file.GetSheetVisible(name); !isVisible {
			continue
		}
		s := sheet{file: file, name: name, isDateStyle: map[int]bool{}}
		records, err := s.records()
		if err != nil {
			return Table{}, fmt.Errorf("sheet %q: %w", name, err)
		}
		s.table, s.err = readRecords(records, func(int) bool { return false })
		sheets = append(sheets, s)
	}
	return chooseSheet(sheets)
}

func damaged(cause error) error {
	return fmt.Errorf("the workbook cannot be read; open it and save it again as .xlsx: %w", cause)
}

func checkArchive(archive []byte) error {
	reader, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return damaged(err)
	}
	var size uint64
	var isWorkbook, isOpenDocument bool
	for _, file := range reader.File {
		size += min(file.UncompressedSize64, MaxUnpackedSize+1)
		isWorkbook = isWorkbook || strings.HasPrefix(strings.ToLower(file.Name), "xl") && strings.HasSuffix(file.Name, "workbook.xml")
		isOpenDocument = isOpenDocument || file.Name == "content.xml"
	}
	switch {
	case isOpenDocument:
		return errors.New("the file is an OpenDocument spreadsheet; save it as .xlsx or CSV")
	case !isWorkbook:
		return errors.New("the file is a zip archive, and no .xlsx workbook; unpack it, and give the list that is in it")
	case size > MaxUnpackedSize:
		return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save the list in a workbook of its own, or as CSV", MaxUnpackedSize>>20)
	}
	return nil
}

// chooseSheet prefers sheets with a header, since a sheet of notes may mention a name too.
func chooseSheet(sheets []sheet) (Table, error) {
	for _, isList := range []func(sheet) bool{sheet.isHeadedList, sheet.isReadable} {
		switch lists := slices.DeleteFunc(slices.Clone(sheets), func(s sheet) bool { return !isList(s) }); {
		case len(lists) > 1:
			return Table{}, fmt.Errorf("the sheets %q and %q both hold a list of names; hide or remove all but one", lists[0].name, lists[1].name)
		case len(lists) == 1:
			return lists[0].table, lists[0].err
		}
	}
	for _, s := range sheets {
		if !errors.Is(s.err, ErrEmpty) {
			return Table{}, fmt.Errorf("sheet %q: %w", s.name, s.err)
		}
	}
	return Table{}, ErrEmpty
}

func (s sheet) isHeadedList() bool {
	hasName := slices.ContainsFunc(s.table.Rows, func(row Row) bool { return row.Name != "" })
	return s.table.NameHeader != "" && hasName || errors.As(s.err, &headerError{})
}

func (s sheet) isReadable() bool { return s.err == nil }
