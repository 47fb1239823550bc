package preflight

import (
	"github.com/launchphase/terraform-provider-epp/internal/dnsname"
	"github.com/launchphase/terraform-provider-epp/internal/problem"
	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

// NoticeText returns a name's notice for a person to read, in the registrar's wording if there is one.
func (c *Checker) NoticeText(notice *tmch.Notice, name string) (string, problem.List) {
	unicodeName, err := dnsname.ToUnicode(name)
	if err != nil {
		unicodeName = name
	}
	text, err := c.config.NoticeTemplate.Fill(notice, unicodeName)
	if err != nil {
		return "", problem.List{problem.New("", "Notice template cannot be filled in", "tmch.notice_template fails for %s: %v. Correct the template.", name, err)}
	}
	return text, nil
}
