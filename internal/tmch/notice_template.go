package tmch

import (
	"errors"
	"strings"
	"text/template"
)

// NoticeTemplate is a registrar's wording of the claims notice, in the syntax of text/template.
type NoticeTemplate struct{ template *template.Template }

// noticeForm is what a template can name. Users' templates depend on the fields of Notice too: never rename one.
type noticeForm struct {
	*Notice
	// Domain is the name that is applied for, in Unicode.
	Domain string
}

var templateFunctions = template.FuncMap{"inc": func(i int) int { return i + 1 }}

// sampleNotice has one of everything, so that a misspelt field shows before a notice is needed.
var sampleNotice = &Notice{Claims: []Claim{{
	MarkName: "\x00mark", Holders: []Party{{}}, Contacts: []Party{{}}, Classes: []Class{{}}, UDRPCases: []UDRPCase{{}}, CourtCases: []CourtCase{{}},
}}}

// ParseNoticeTemplate refuses a template that cannot be filled in, or that would leave the marks out.
func ParseNoticeTemplate(text string) (*NoticeTemplate, error) {
	parsed, err := template.New("notice_template").Funcs(templateFunctions).Parse(strings.TrimPrefix(text, "\uFEFF"))
	if err != nil {
		return nil, err
	}
	t := &NoticeTemplate{parsed}
	sample, err := t.Fill(sampleNotice, "")
	if err == nil && !strings.Contains(sample, sampleNotice.Claims[0].MarkName) {
		err = errors.New("it never shows the marks; it needs {{range .Claims}}{{.MarkName}}{{end}} at least")
	}
	return t, err
}

// Fill returns the notice in the template's words. A nil template gives Notice.Text.
func (t *NoticeTemplate) Fill(notice *Notice, domain string) (string, error) {
	if t == nil {
		return notice.Text(), nil
	}
	var text strings.Builder
	err := t.template.Execute(&text, noticeForm{Notice: notice, Domain: domain})
	return text.String(), err
}
