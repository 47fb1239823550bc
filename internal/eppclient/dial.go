package eppclient

import (
	"context"
	"errors"
	"net"
	"strconv"
	"strings"
)

const defaultPort = "700"

// Dialer opens a connection on which the registry's greeting can be read.
type Dialer func(context.Context) (net.Conn, error)

// NormalizeEndpoint returns an endpoint as lower-case host and port, so that all its spellings are one registry.
func NormalizeEndpoint(endpoint string) (string, error) {
	endpoint = strings.TrimSpace(endpoint)
	if strings.ContainsAny(endpoint, "/@ ") {
		return "", errors.New("it must be a host name with an optional port, such as epp.nic.example:700, and no URL")
	}
	host, port, err := net.SplitHostPort(endpoint)
	if err != nil {
		host, port = strings.Trim(endpoint, "[]"), defaultPort
	}
	number, err := strconv.ParseUint(port, 10, 16)
	if host == "" || err != nil || number == 0 {
		return "", errors.New("it must be a host name with an optional port from 1 to 65535, such as epp.nic.example:700")
	}
	return net.JoinHostPort(strings.ToLower(strings.TrimSuffix(host, ".")), strconv.FormatUint(number, 10)), nil
}
