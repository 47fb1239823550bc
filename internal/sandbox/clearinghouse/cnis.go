package clearinghouse

import (
	"crypto/subtle"
	"net/http"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

var noticeNS = wire.Namespace{Prefix: "tmNotice", URI: "urn:ietf:params:xml:ns:tmNotice-1.0"}

// CNIS serves notices at /cnis/<lookup key>.xml behind basic authentication
// (RFC 9361 section 5.3.5.1).
func (c *Clearinghouse) CNIS(username, password string) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /cnis/", func(w http.ResponseWriter, request *http.Request) {
		gotUsername, gotPassword, _ := request.BasicAuth()
		if gotUsername != username || subtle.ConstantTimeCompare([]byte(gotPassword), []byte(password)) != 1 {
			w.Header().Set("WWW-Authenticate", `Basic realm="CNIS"`)
			http.Error(w, "wrong user name or password", http.StatusUnauthorized)
			return
		}
		// The key's slashes must arrive unescaped.
		key, isXML := strings.CutSuffix(strings.TrimPrefix(request.URL.EscapedPath(), "/cnis/"), ".xml")
		c.mu.Lock()
		label, listed := c.labelsByKey[key]
		c.mu.Unlock()
		if !isXML || !listed {
			http.NotFound(w, request)
			return
		}
		w.Header().Set("Content-Type", "application/xml")
		_, _ = w.Write(noticeElement(label, c.Notice(label)).Document(false))
	})
	return mux
}

func noticeElement(label string, notice Notice) *wire.Element {
	n := noticeNS
	return n.El("notice",
		n.Text("id", notice.ID), n.Time("notBefore", notice.NotBefore), n.Time("notAfter", notice.NotAfter),
		n.Text("label", label),
		n.El("claim",
			n.Text("markName", strings.ToUpper(label)),
			holder(n),
			n.Text("jurDesc", "United States of America").Attr("jurCC", "US"),
			n.Text("classDesc", "Computer software").Attr("classNum", "9"),
			n.Text("goodsAndServices", goods)))
}
