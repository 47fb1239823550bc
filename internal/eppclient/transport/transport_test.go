package transport_test

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"io"
	"math/big"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/youmark/pkcs8"
	"golang.org/x/text/encoding/unicode"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/transport"
	"github.com/launchphase/terraform-provider-epp/internal/sandbox/pki"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	serverKey = sync.OnceValue(func() *rsa.PrivateKey { return must(rsa.GenerateKey(rand.Reader, 2048)) })
	epoch     = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
)

// certificateFor is self-signed, and good until the year 9000.
func certificateFor(names ...string) *x509.Certificate {
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), Subject: pkix.Name{CommonName: "epp.nic.example"}, DNSNames: names, NotBefore: epoch, NotAfter: epoch.AddDate(7000, 0, 0),
	}
	return must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, template, template, serverKey().Public(), serverKey()))))
}

// listen serves each connection on loopback, and returns the address.
func listen(t *testing.T, serve func(net.Conn)) string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				defer conn.Close()
				serve(conn)
			}()
		}
	}()
	return listener.Addr().String()
}

// registry answers with the length of what its first read got.
func registry(t *testing.T, certificate *x509.Certificate, server *tls.Config) transport.Config {
	server.Certificates = []tls.Certificate{{Certificate: [][]byte{certificate.Raw}, PrivateKey: serverKey()}}
	endpoint := listen(t, func(conn net.Conn) {
		secure := tls.Server(conn, server)
		if length, err := secure.Read(make([]byte, 1<<16)); err == nil {
			fmt.Fprint(secure, length)
			secure.Close()
		}
	})
	roots := x509.NewCertPool()
	roots.AddCert(certificate)
	return transport.Config{Endpoint: endpoint, Roots: roots, ServerName: "epp.nic.example"}
}

func goodRegistry(t *testing.T) transport.Config {
	return registry(t, certificateFor("epp.nic.example"), &tls.Config{})
}

func wantOneRecord(t *testing.T, config transport.Config) {
	t.Helper()
	conn, err := config.Dial(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	must(conn.Write(make([]byte, 16000)))
	if got := string(must(io.ReadAll(conn))); got != "16000" {
		t.Errorf("the server's first read had %s of 16000 bytes", got)
	}
}

func wantCause(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "s3cret") {
		t.Errorf("the error is %v, want one with %q and no password", err, cause)
	}
}

func TestFrameLeavesAsOneRecord(t *testing.T) { wantOneRecord(t, goodRegistry(t)) }

func TestEachFailureNamesItsCause(t *testing.T) {
	onlyRSA := registry(t, certificateFor("epp.nic.example"), &tls.Config{MaxVersion: tls.VersionTLS12, CipherSuites: []uint16{tls.TLS_RSA_WITH_AES_128_CBC_SHA}})
	untrusted := goodRegistry(t)
	untrusted.Roots = x509.NewCertPool()
	for cause, config := range map[string]transport.Config{
		"tls_legacy_ciphers":                   onlyRSA,
		"set ca_certificate":                   untrusted,
		"only a common name":                   registry(t, certificateFor(), &tls.Config{}),
		"set tls_server_name":                  registry(t, certificateFor("other.example"), &tls.Config{}),
		"no TLS version of 1.2":                registry(t, certificateFor("epp.nic.example"), &tls.Config{MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11}),
		"IP address that is not on their list": {Endpoint: listen(t, func(net.Conn) {})},
	} {
		_, err := config.Dial(t.Context())
		wantCause(t, err, cause)
	}
	onlyRSA.LegacyCiphers = true
	wantOneRecord(t, onlyRSA)
}

// relay joins a client to the one registry that the test has set up.
func relay(client net.Conn, endpoint string) {
	server, err := net.Dial("tcp", endpoint)
	if err != nil {
		return
	}
	defer server.Close()
	go func() { _, _ = io.Copy(server, client) }()
	_, _ = io.Copy(client, server)
}

// The proxies know the registry by a name that nothing else can resolve.
const behindProxy = "epp.nic.example:700"

func httpProxy(endpoint string) func(net.Conn) {
	return func(conn net.Conn) {
		request, err := http.ReadRequest(bufio.NewReader(conn))
		switch {
		case err != nil:
		case request.Header.Get("Proxy-Authorization") != "Basic "+base64.StdEncoding.EncodeToString([]byte("user:s3cret@")):
			fmt.Fprint(conn, "HTTP/1.1 407 No\r\n\r\n")
		case request.Method != http.MethodConnect || request.Host != behindProxy:
			fmt.Fprint(conn, "HTTP/1.1 403 No\r\n\r\n")
		default:
			fmt.Fprint(conn, "HTTP/1.1 200 OK\r\n\r\n")
			relay(conn, endpoint)
		}
	}
}

// socksProxy follows RFC 1928 and RFC 1929.
func socksProxy(endpoint string) func(net.Conn) {
	return func(conn net.Conn) {
		next := func() string {
			buffer := make([]byte, 512)
			length, _ := conn.Read(buffer)
			return string(buffer[:length])
		}
		next()
		fmt.Fprint(conn, "\x05\x02")
		if next() != "\x01\x04user\x07s3cret@" {
			fmt.Fprint(conn, "\x01\x01")
			return
		}
		fmt.Fprint(conn, "\x01\x00")
		if next() != "\x05\x01\x00\x03\x0fepp.nic.example\x02\xbc" {
			fmt.Fprint(conn, "\x05\x02\x00\x01\x00\x00\x00\x00\x00\x00")
			return
		}
		fmt.Fprint(conn, "\x05\x00\x00\x01\x00\x00\x00\x00\x00\x00")
		relay(conn, endpoint)
	}
}

func TestRegistryIsReachedThroughAProxy(t *testing.T) {
	for scheme, proxy := range map[string]func(string) func(net.Conn){"http": httpProxy, "socks5": socksProxy} {
		config := goodRegistry(t)
		address := listen(t, proxy(config.Endpoint))
		through := func(password, endpoint string) transport.Config {
			return transport.Config{Endpoint: endpoint, Roots: config.Roots, Proxy: must(transport.ParseProxy(scheme + "://user:" + password + "@" + address))}
		}
		wantOneRecord(t, through("s3cret%40", behindProxy))
		_, err := through("s3cret", behindProxy).Dial(t.Context())
		wantCause(t, err, "another user name or password")
		_, err = through("s3cret%40", "epp.nic.example:701").Dial(t.Context())
		wantCause(t, err, "allows that host and port")
	}
	_, err := transport.ParseProxy("socks5://user:s3cret/@proxy.example")
	wantCause(t, err, "%XX")
}

func pemOf(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

func TestCertificateIsReadAsItIsIssued(t *testing.T) {
	const password = "s3cret"
	leaf, key := certificateFor("client.example"), serverKey()
	authority := must(pki.NewTLS()).CAPEM
	certificatePEM, keyDER := pemOf("CERTIFICATE", leaf.Raw), must(x509.MarshalPKCS8PrivateKey(key))
	keyPEM, encryptedDER := pemOf("PRIVATE KEY", keyDER), must(pkcs8.MarshalPrivateKey(key, []byte(password), nil))
	//nolint:staticcheck // Keys are still issued so.
	legacyPEM := string(pem.EncodeToMemory(must(x509.EncryptPEMBlock(rand.Reader, "RSA PRIVATE KEY", x509.MarshalPKCS1PrivateKey(key), []byte(password), x509.PEMCipherAES256))))
	inUTF16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String
	for name, files := range map[string][2]string{
		"PEM with a mark":    {"\ufeff" + certificatePEM, "\ufeff" + keyPEM},
		"UTF-16":             {must(inUTF16(certificatePEM)), must(inUTF16(keyPEM))},
		"one file":           {keyPEM + certificatePEM},
		"authority first":    {authority + certificatePEM, keyPEM},
		"DER":                {string(leaf.Raw), string(keyDER)},
		"locked PKCS#8":      {certificatePEM, pemOf("ENCRYPTED PRIVATE KEY", encryptedDER)},
		"locked DER":         {certificatePEM, string(encryptedDER)},
		"locked older PEM":   {certificatePEM, legacyPEM},
		"locked PKCS#12":     {string(must(pkcs12.Modern.Encode(key, leaf, nil, password)))},
		"locked old PKCS#12": {"", string(must(pkcs12.LegacyRC2.Encode(key, leaf, nil, password)))},
	} {
		t.Run(name, func(t *testing.T) {
			inBase64 := [2]string{base64.StdEncoding.EncodeToString([]byte(files[0])), base64.StdEncoding.EncodeToString([]byte(files[1]))}
			for _, given := range [][2]string{files, inBase64} {
				if pair, err := transport.ParseKeyPair(given[0], given[1], password); err != nil || !bytes.Equal(pair.Certificate[0], leaf.Raw) {
					t.Errorf("the certificate does not come first: %v", err)
				}
			}
			if strings.HasPrefix(name, "locked") {
				_, err := transport.ParseKeyPair(files[0], files[1], "")
				wantCause(t, err, "set client_key_password")
				_, err = transport.ParseKeyPair(files[0], files[1], "another s3cret")
				wantCause(t, err, "does not open it")
			}
		})
	}
	_, err := transport.ParseKeyPair("certs/client.pem", keyPEM, "")
	wantCause(t, err, "not its path")
}

func FuzzParseKeyPair(f *testing.F) {
	leaf := certificateFor("client.example")
	f.Add(pemOf("CERTIFICATE", leaf.Raw), string(x509.MarshalPKCS1PrivateKey(serverKey())))
	f.Fuzz(func(t *testing.T, certificate, key string) {
		if pair, err := transport.ParseKeyPair(certificate, key, ""); err == nil && (pair.Leaf == nil || pair.PrivateKey == nil) {
			t.Fatal("half a pair was accepted")
		}
	})
}
