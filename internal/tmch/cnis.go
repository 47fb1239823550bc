package tmch

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const (
	maxCNISConnections = 10 // RFC 9361 section 5.3.5.1
	defaultCNISTimeout = time.Minute
)

// CNISConfig says how to reach a Claims Notice Information Service.
type CNISConfig struct {
	// URL is the service's address, with or without the final /cnis.
	URL, Username, Password string
	// RootCAs are the only trusted roots. Nil means the system's.
	RootCAs *x509.CertPool
	// Timeout bounds one request, its wait for a connection included. Zero means a minute.
	Timeout time.Duration
}

// CNIS fetches claims notices (RFC 9361 section 5.3.5.1). It is safe for concurrent use.
type CNIS struct {
	base      *url.URL
	authorize func(*http.Request) // a closure, so that printing a CNIS shows no password
	client    *http.Client
}

// NewCNIS checks c and returns a client. It does not connect.
func NewCNIS(c CNISConfig) (*CNIS, error) {
	// The URL is never quoted, since a password may have been typed into it.
	base, err := url.Parse(strings.TrimSpace(c.URL))
	switch {
	case err != nil || base.Scheme != "https" || base.Hostname() == "":
		return nil, errors.New(`the CNIS URL must be an https address, such as "https://tmcnis.example"`)
	case strings.Contains(c.URL, "@"):
		return nil, errors.New("the CNIS URL must not hold a user name or password; set them separately")
	case strings.ContainsAny(c.URL, "?#"):
		return nil, errors.New("the CNIS URL must not have a query or a fragment")
	case strings.Contains(c.Username, ":"):
		return nil, errors.New("the CNIS user name must not hold a colon, which HTTP basic authentication cannot carry")
	}
	base.Path = strings.TrimSuffix(strings.TrimRight(base.Path, "/"), "/cnis") + "/cnis/"
	return &CNIS{
		base:      base,
		authorize: func(request *http.Request) { request.SetBasicAuth(c.Username, c.Password) },
		client: &http.Client{
			Timeout:       cmp.Or(c.Timeout, defaultCNISTimeout),
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
			Transport: &http.Transport{
				Proxy:               http.ProxyFromEnvironment,
				TLSClientConfig:     &tls.Config{RootCAs: c.RootCAs, MinVersion: tls.VersionTLS12},
				MaxConnsPerHost:     maxCNISConnections,
				MaxIdleConnsPerHost: maxCNISConnections,
				IdleConnTimeout:     time.Minute,
			},
		},
	}, nil
}

// Notice fetches the notice for a claim key that the registry returned. The
// caller checks that its label and dates are the ones it needs.
func (c *CNIS) Notice(ctx context.Context, claimKey string) (*Notice, error) {
	address, err := c.noticeURL(claimKey)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, http.NoBody)
	if err != nil {
		return nil, fmt.Errorf("preparing the request to the CNIS: %w", err)
	}
	c.authorize(request)
	response, err := c.client.Do(request)
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return nil, fmt.Errorf("the certificate of the CNIS at %s is not trusted; check the URL and the CA certificate: %w", c.base.Host, err)
	}
	if err != nil {
		return nil, fmt.Errorf("the CNIS at %s did not answer; check the URL and try again: %w", c.base.Host, err)
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the CNIS at %s answered HTTP %d for the claim key %q: %s",
			c.base.Host, response.StatusCode, claimKey, explainStatus(response.StatusCode))
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxNoticeSize+1))
	if err != nil {
		return nil, fmt.Errorf("the answer of the CNIS at %s broke off; try again: %w", c.base.Host, err)
	}
	notice, err := ParseNotice(body)
	if err != nil {
		return nil, fmt.Errorf("the CNIS at %s sent no usable notice; check the URL: %w", c.base.Host, err)
	}
	return notice, nil
}

// Close drops the connections that are kept for reuse.
func (c *CNIS) Close() { c.client.CloseIdleConnections() }

func (c *CNIS) noticeURL(claimKey string) (string, error) {
	segments := strings.Split(claimKey, "/")
	for i, segment := range segments {
		if segment == "" || segment == "." || segment == ".." {
			return "", fmt.Errorf("the registry's claim key %.100q is not a path that the CNIS can serve; report it to the registry", claimKey)
		}
		segments[i] = url.PathEscape(segment)
	}
	return c.base.String() + strings.Join(segments, "/") + ".xml", nil
}

func explainStatus(status int) string {
	switch {
	case status == http.StatusUnauthorized:
		return "it refused the user name or password"
	case status == http.StatusForbidden:
		return "it refused access; check that the account is enabled and that this IP address is registered with it"
	case status == http.StatusNotFound:
		return "it has no such notice; check that the CNIS and the registry are both for tests or both for production"
	case status == http.StatusTooManyRequests:
		return "it is limiting requests; wait and try again"
	case status >= http.StatusInternalServerError:
		return "the service is in trouble; try again later"
	case status >= http.StatusMultipleChoices && status < http.StatusBadRequest:
		return "a redirect is not followed, since it would pass the password on; set the URL to the service's own address"
	}
	return "that is not a notice; check the URL"
}
