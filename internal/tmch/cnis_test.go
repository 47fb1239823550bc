package tmch_test

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/tmch"
)

const cnisPassword = "s3cret-word"

func serveCNIS(t *testing.T, handler http.HandlerFunc) tmch.CNISConfig {
	t.Helper()
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	t.Cleanup(server.Close)
	roots := x509.NewCertPool()
	roots.AddCert(server.Certificate())
	return tmch.CNISConfig{URL: server.URL, Username: "acme", Password: cnisPassword, RootCAs: roots}
}

func fetch(t *testing.T, config tmch.CNISConfig, key string) (*tmch.Notice, error) {
	t.Helper()
	cnis := must(tmch.NewCNIS(config))
	defer cnis.Close()
	notice, err := cnis.Notice(t.Context(), key)
	if printed := fmt.Sprintf("%v %+v", err, cnis); strings.Contains(printed, cnisPassword) {
		t.Errorf("the password is in %q", printed)
	}
	return notice, err
}

func TestCNISRequest(t *testing.T) {
	requests := make(chan string, 1)
	config := serveCNIS(t, func(w http.ResponseWriter, r *http.Request) {
		username, password, _ := r.BasicAuth()
		requests <- username + " " + password + " " + r.RequestURI
		_, _ = io.WriteString(w, noticeXML)
	})
	origin := config.URL
	for _, test := range []struct{ path, key, want string }{
		{"", "2030010100/a/b/c/x_y-z01", "/cnis/2030010100/a/b/c/x_y-z01.xml"},
		{"/cnis/", "a", "/cnis/a.xml"},
		{"/test", "a b?c#d/%2e%2e/e\\f", "/test/cnis/a%20b%3Fc%23d/%252e%252e/e%5Cf.xml"},
	} {
		config.URL = origin + test.path
		if notice, err := fetch(t, config, test.key); err != nil || notice.Label != "acme" {
			t.Fatalf("got %v, %v", notice, err)
		}
		if got := <-requests; got != "acme "+cnisPassword+" "+test.want {
			t.Errorf("requested %q, want %q", got, test.want)
		}
	}
	for _, key := range []string{"", "../a", "a/./b", "/a", "a//b"} {
		_, err := fetch(t, config, key)
		wantError(t, key, err, "is not a path")
	}
}

func TestCNISStatuses(t *testing.T) {
	for status, want := range map[int]string{
		302: "redirect is not followed", 400: "HTTP 400", 401: "user name or password", 403: "refused access",
		404: "no such notice", 429: "limiting requests", 503: "try again later", 200: "no usable notice",
	} {
		var requests atomic.Int32
		config := serveCNIS(t, func(w http.ResponseWriter, _ *http.Request) {
			requests.Add(1)
			w.Header().Set("Location", "/elsewhere")
			http.Error(w, cnisPassword, status)
		})
		_, err := fetch(t, config, "key")
		wantError(t, want, err, want)
		if requests.Load() != 1 {
			t.Errorf("HTTP %d: %d requests", status, requests.Load())
		}
	}
}

func TestCNISEndlessBody(t *testing.T) {
	config := serveCNIS(t, func(w http.ResponseWriter, _ *http.Request) {
		for chunk := make([]byte, 1<<16); ; {
			if _, err := w.Write(chunk); err != nil {
				return
			}
		}
	})
	_, err := fetch(t, config, "key")
	wantError(t, "endless body", err, "larger than the limit")
}

func TestCNISUnreachable(t *testing.T) {
	config := serveCNIS(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	untrusting, impatient := config, config
	untrusting.RootCAs = x509.NewCertPool()
	_, err := fetch(t, untrusting, "key")
	wantError(t, "unknown CA", err, "not trusted")

	impatient.Timeout = 20 * time.Millisecond
	if _, err := fetch(t, impatient, "key"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("silent server: %v", err)
	}
}

func TestCNISUsesTenConnections(t *testing.T) {
	var mu sync.Mutex
	clients := map[string]bool{}
	tenOpen := make(chan struct{})
	release := sync.OnceFunc(func() { close(tenOpen) })
	cnis := must(tmch.NewCNIS(serveCNIS(t, func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		if clients[r.RemoteAddr] = true; len(clients) == 10 {
			release()
		}
		mu.Unlock()
		select {
		case <-tenOpen:
			_, _ = io.WriteString(w, noticeXML)
		case <-r.Context().Done():
		}
	})))
	defer cnis.Close()
	var group sync.WaitGroup
	for range 40 {
		group.Go(func() {
			if _, err := cnis.Notice(t.Context(), "key"); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	mu.Lock()
	defer mu.Unlock()
	if len(clients) != 10 {
		t.Errorf("%d connections", len(clients))
	}
}

func TestCNISConfigErrors(t *testing.T) {
	for _, test := range []struct{ url, username, want string }{
		{"http://tmcnis.example", "acme", "https address"},
		{"tmcnis.example", "acme", "https address"},
		{"https://acme:" + cnisPassword + "%@tmcnis.example", "acme", "https address"},
		{"https://acme:" + cnisPassword + "@tmcnis.example", "acme", "set them separately"},
		{"https://tmcnis.example?p=" + cnisPassword, "acme", "query"},
		{"https://tmcnis.example", "acme:" + cnisPassword, "colon"},
	} {
		_, err := tmch.NewCNIS(tmch.CNISConfig{URL: test.url, Username: test.username})
		wantError(t, test.url, err, test.want)
		if strings.Contains(fmt.Sprint(err), cnisPassword) {
			t.Errorf("the password is in %q", err)
		}
	}
}
