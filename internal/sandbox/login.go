package sandbox

import (
	"crypto/subtle"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/sandbox/wire"
)

const (
	minPassword, maxPassword = 6, 16
	// seeExtension stands in for a password that RFC 8807 carries.
	seeExtension = "[LOGIN-SECURITY]"
)

func (r *Registry) login(c *command) (wire.Reply, error) {
	objects := c.body.Child("svcs").Texts("objURI")
	if err := r.checkServices(c, objects); err != nil {
		return wire.Reply{}, err
	}
	password, err := readPassword(c, "pw")
	if err != nil {
		return wire.Reply{}, err
	}
	newPassword, err := readPassword(c, "newPW")
	if err != nil {
		return wire.Reply{}, err
	}
	a, err := r.authenticate(c.Account, password)
	if err != nil {
		r.stats.FailedLogins++
		return wire.Reply{}, err
	}
	if limit := r.settings.MaxSessions; limit > 0 && a.sessions >= limit {
		return wire.Reply{}, wire.Refuse(wire.SessionLimit, "An account may have %d sessions", limit)
	}
	if newPassword != "" {
		a.Password = newPassword
	}
	a.sessions++
	c.session.account, c.session.declared = a, slices.Concat(objects, c.Extensions)
	r.stats.Logins++
	r.stats.OpenSessions++
	r.stats.PeakSessions = max(r.stats.PeakSessions, r.stats.OpenSessions)
	return success(nil)
}

func (r *Registry) checkServices(c *command, objects []string) error {
	if err := c.body.Require("clID", "pw", "options", "svcs"); err != nil {
		return err
	}
	if c.body.Child("options").Child("version").Text() != "1.0" {
		return wire.Refuse(wire.UnimplementedVersion, "The only version is 1.0")
	}
	if c.body.Child("options").Child("lang").Text() != "en" {
		return wire.Refuse(wire.UnimplementedOption, "The only language is en")
	}
	for _, uri := range objects {
		if !slices.Contains(r.objectURIs(), uri) {
			return wire.Refuse(wire.UnimplementedObject, "The registry has no objects of %s", uri)
		}
	}
	for _, uri := range c.Extensions {
		if uri != "" && uri == r.habits.RefusedExtension {
			return wire.Refuse(wire.UnimplementedExtension, "The account may not use one of these extensions")
		}
		if _, err := r.offered(uri); err != nil {
			return err
		}
	}
	return nil
}

func readPassword(c *command, name string) (string, error) {
	plain, long := c.body.Child(name), c.extension(loginSecurityNS).Child(name)
	switch {
	case plain.Exists() && !hasLength(plain.Text(), minPassword, maxPassword):
		return "", wire.Refuse(wire.SyntaxError, "The element %s holds 6 to 16 characters; longer ones need RFC 8807", name)
	case plain.Text() != seeExtension:
		return plain.Text(), nil
	case len(long.Text()) < minPassword || long.Text() == seeExtension:
		return "", wire.Refuse(wire.ParameterMissing, "The login security extension holds no usable %s", name)
	}
	return long.Text(), nil
}

func (r *Registry) authenticate(id, password string) (*account, error) {
	wrong := wire.Refuse(wire.AuthenticationError, "The client ID or password is wrong")
	locked := wire.Refuse(wire.AuthenticationClosing, "The account is locked after %d wrong passwords", r.config.MaxFailedLogins)
	a := r.accounts[id]
	switch {
	case a == nil:
		return nil, wrong
	case a.failedLogins >= r.config.MaxFailedLogins:
		return nil, locked
	case subtle.ConstantTimeCompare([]byte(password), []byte(a.Password)) == 1:
		a.failedLogins = 0
		return a, nil
	}
	a.failedLogins++
	if a.failedLogins >= r.config.MaxFailedLogins {
		return nil, locked
	}
	return nil, wrong
}

func (r *Registry) logout(*command) (wire.Reply, error) {
	r.stats.Logouts++
	return wire.Reply{Code: wire.EndingSession}, nil
}

// Unlock lets an account log in again after too many wrong passwords.
func (r *Registry) Unlock(accountID string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	a, err := r.account(accountID)
	if err == nil {
		a.failedLogins = 0
	}
	return err
}
