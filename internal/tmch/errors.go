// Package tmch reads and checks what the Trademark Clearinghouse issues: signed
// marks (RFC 7848) with their revocation lists, and claims notices (RFC 9361).
//
// A signed mark works like a password, so no error of this package quotes one.
package tmch

import "errors"

// Reasons to refuse a signed mark, for errors.Is.
var (
	ErrCutOff             = errors.New("the signed mark is cut off")
	ErrBadSignature       = errors.New("the signed mark's signature is not valid")
	ErrUntrusted          = errors.New("the signed mark was not issued under a trusted certificate authority")
	ErrCertificateRevoked = errors.New("the certificate that signed the mark is revoked")
	ErrRevoked            = errors.New("the signed mark is revoked")
	ErrExpired            = errors.New("the signed mark has expired")
	ErrNotYetValid        = errors.New("the signed mark is not valid yet")
)

// Reasons to refuse a notice ID, for errors.Is.
var (
	ErrNoticeIDForm   = errors.New("the notice ID is not in the Trademark Clearinghouse's form")
	ErrNoticeChecksum = errors.New("the notice ID's checksum does not match")
)

// The values of TrustError.Field.
const (
	FieldCACertificates    = "ca_certificates"
	FieldCRL               = "crl"
	FieldSMDRevocationList = "smd_revocation_list"
)

// TrustError says which input of NewTrust is unusable, and why.
type TrustError struct {
	Field string
	Err   error
}

func (e *TrustError) Error() string { return e.Field + ": " + e.Err.Error() }

func (e *TrustError) Unwrap() error { return e.Err }
