package transport

import (
	"bufio"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/net/proxy"
)

// Proxy is a SOCKS5 or HTTP proxy. TLS runs through it to the registry, so it sees no EPP.
type Proxy struct {
	scheme, address string
	user            *url.Userinfo
}

var defaultPorts = map[string]string{"socks5": "1080", "socks5h": "1080", "http": "80", "https": "443"}

// ParseProxy reads a proxy's URL. Its error never quotes that, since it may hold a password.
func ParseProxy(text string) (*Proxy, error) {
	parsed, err := url.Parse(text)
	if err != nil || defaultPorts[parsed.Scheme] == "" || parsed.Hostname() == "" || strings.Trim(parsed.Path, "/")+parsed.RawQuery+parsed.Fragment != "" {
		return nil, errors.New("it must be socks5://, http:// or https://, then any user:password@, a host and any port; write a special character in the password as %XX")
	}
	address := net.JoinHostPort(parsed.Hostname(), cmp.Or(parsed.Port(), defaultPorts[parsed.Scheme]))
	return &Proxy{scheme: parsed.Scheme, address: address, user: parsed.User}, nil
}

// connect leaves the endpoint's name to the proxy to resolve.
func (p *Proxy) connect(ctx context.Context, endpoint string) (net.Conn, error) {
	conn, err := p.dial(ctx)
	if err != nil {
		return nil, fmt.Errorf("the proxy at %s cannot be reached; check proxy_url: %w", p.address, err)
	}
	tunnel := p.tunnelOverHTTP
	if strings.HasPrefix(p.scheme, "socks") {
		tunnel = p.tunnelOverSOCKS
	}
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	defer stop()
	if err := tunnel(conn, endpoint); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

func (p *Proxy) dial(ctx context.Context) (net.Conn, error) {
	if p.scheme == "https" {
		return new(tls.Dialer).DialContext(ctx, "tcp", p.address)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", p.address)
}

// openConn is a proxy.Dialer for a connection that is open already.
type openConn struct{ net.Conn }

func (c openConn) Dial(string, string) (net.Conn, error) { return c.Conn, nil }

func (p *Proxy) tunnelOverSOCKS(conn net.Conn, endpoint string) error {
	var auth *proxy.Auth
	if p.user != nil {
		password, _ := p.user.Password()
		auth = &proxy.Auth{User: p.user.Username(), Password: password}
	}
	dialer, err := proxy.SOCKS5("tcp", p.address, auth, openConn{conn})
	if err == nil {
		_, err = dialer.Dial("tcp", endpoint)
	}
	switch {
	case err == nil:
		return nil
	case strings.Contains(err.Error(), "authentication"):
		return p.refusedUser(err)
	}
	return p.noTunnel(endpoint, err)
}

// mostReplySize bounds the head of a proxy's reply.
const mostReplySize = 64 << 10

func (p *Proxy) tunnelOverHTTP(conn net.Conn, endpoint string) error {
	request := &http.Request{Method: http.MethodConnect, URL: &url.URL{Opaque: endpoint}, Host: endpoint, Header: http.Header{}}
	if p.user != nil {
		password, _ := p.user.Password()
		request.Header.Set("Proxy-Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(p.user.Username()+":"+password)))
	}
	if err := request.Write(conn); err != nil {
		return p.noTunnel(endpoint, err)
	}
	// Nothing follows the reply until we start TLS, so the buffer swallows nothing.
	reply, err := http.ReadResponse(bufio.NewReader(io.LimitReader(conn, mostReplySize)), request) //nolint:bodyclose // Its body is the tunnel.
	switch {
	case err != nil:
		return p.noTunnel(endpoint, err)
	case reply.StatusCode == http.StatusProxyAuthRequired:
		return p.refusedUser(fmt.Errorf("it answered %d", reply.StatusCode))
	case reply.StatusCode/100 != 2:
		return p.noTunnel(endpoint, fmt.Errorf("it answered %d %s", reply.StatusCode, http.StatusText(reply.StatusCode)))
	}
	return nil
}

func (p *Proxy) refusedUser(err error) error {
	return final(fmt.Sprintf("the proxy at %s wants another user name or password; check proxy_url", p.address), err)
}

func (p *Proxy) noTunnel(endpoint string, err error) error {
	return fmt.Errorf("the proxy at %s did not connect to %s; check the scheme of proxy_url, and that the proxy allows that host and port: %w", p.address, endpoint, err)
}
