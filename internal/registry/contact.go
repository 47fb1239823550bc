package registry

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient"
)

// WantedContact is what a contact should be. Nil parts are not managed.
type WantedContact struct {
	ID string
	eppclient.ContactData
	ClientStatuses []string
	// AuthInfo may be empty; see Account.AuthInfoOr.
	AuthInfo string
}

const (
	fieldPostalInfo    Field = "postal_info"
	fieldLocalizedInfo Field = "localized_postal_info"
	fieldVoice         Field = "voice"
	fieldFax           Field = "fax"
	fieldEmail         Field = "email"
	fieldDisclosure    Field = "disclose"
)

func contactFields(data eppclient.ContactData, statuses []string) Fields {
	phone := func(p eppclient.Phone) string { return strings.TrimSpace(p.Number + " " + p.Extension) }
	fields := Fields{fieldPostalInfo: data.International.String(), fieldLocalizedInfo: data.Localized.String(), fieldDisclosure: data.Disclosure.String()}
	maps.DeleteFunc(fields, func(_ Field, text string) bool { return text == "" })
	fields[fieldVoice], fields[fieldFax], fields[fieldEmail] = phone(data.Voice), phone(data.Fax), strings.ToLower(data.Email)
	putSet(fields, fieldStatuses, statuses, asIs)
	return fields
}

func (w WantedContact) fields() Fields { return contactFields(w.ContactData, w.ClientStatuses) }

// takeExplained copies the fields in which held differs from wanted only by a variance.
func (w Writes) takeExplained(into *eppclient.ContactData, from eppclient.ContactData, held, wanted Fields) {
	takeIf(w.explains(fieldPostalInfo, held, wanted), &into.International, from.International)
	takeIf(w.explains(fieldLocalizedInfo, held, wanted), &into.Localized, from.Localized)
	takeIf(w.explains(fieldVoice, held, wanted), &into.Voice, from.Voice)
	takeIf(w.explains(fieldFax, held, wanted), &into.Fax, from.Fax)
	takeIf(w.explains(fieldEmail, held, wanted), &into.Email, from.Email)
	takeIf(w.explains(fieldDisclosure, held, wanted), &into.Disclosure, from.Disclosure)
}

// readContact also gives a disclosure the wanted form, where that means the same.
func (a *Account) readContact(ctx context.Context, wanted WantedContact, o *Object) (*eppclient.Contact, Shown, error) {
	response, err := a.objectInfo(ctx, eppclient.ContactInfo(wanted.ID), o)
	if err != nil {
		return nil, Shown{}, err
	}
	held, err := response.Contact()
	if err != nil {
		return nil, Shown{}, err
	}
	if !a.sponsors(held.Object) {
		return nil, Shown{}, fmt.Errorf("its sponsor is %q (if that is this account, set sponsor_id in the provider block)", held.Sponsor)
	}
	takeIf(held.DisclosesAs(wanted.ContactData), &held.Disclosure, wanted.Disclosure)
	shown := Shown{Subject: "the contact " + wanted.ID, Fields: contactFields(held.ContactData, held.ClientStatuses()), Statuses: held.Statuses}
	o.review(a, shown)
	return held, shown, nil
}

// Contact reads a contact that this account sponsors. What the registry is known to store otherwise is given as it is wanted.
func (a *Account) Contact(ctx context.Context, wanted WantedContact, o *Object) (*eppclient.Contact, error) {
	held, shown, err := a.readContact(ctx, wanted, o)
	if err == nil {
		o.Writes.takeExplained(&held.ContactData, wanted.ContactData, shown.Fields, wanted.fields())
		held.Statuses = o.Writes.statusesAsWanted(held.Object, wanted.ClientStatuses)
	}
	return held, err
}

// CreateContact creates a contact without its statuses, which a create cannot carry. It returns the ID that the registry keeps it under.
func (a *Account) CreateContact(ctx context.Context, wanted WantedContact, o *Object) (string, error) {
	if _, err := a.Greeting(ctx); err != nil {
		return "", err
	}
	response, err := a.createObject(ctx, creation{
		command: eppclient.ContactCreate(wanted.ID, wanted.ContactData, a.AuthInfoOr(wanted.AuthInfo)), wanted: wanted.fields(),
		isAsSent: func() (bool, error) {
			held, _, err := a.readContact(ctx, wanted, &Object{})
			// The rest may be stored otherwise.
			return err == nil && strings.EqualFold(held.Email, wanted.Email), err
		},
	}, o)
	if response == nil {
		return wanted.ID, err
	}
	id := response.CreatedContactID()
	if id == "" || strings.EqualFold(id, wanted.ID) {
		return wanted.ID, nil
	}
	o.News.Warn("id", "Registry chose another ID: "+id, "The registry keeps the contact %s under the ID %s, which registry_id has. Refer to registry_id, and not to id, wherever you name this contact.", wanted.ID, id)
	if o.hasLostCreate {
		o.News.Warn("id", "Contact may exist twice", "The reply to a first create of %s was lost, so the registry may also have it under an ID that is not known. "+
			"Ask the registry to remove any that it made just before %s.", wanted.ID, id)
	}
	return id, nil
}

// UpdateContact sends the difference, and the auth info if asked to.
func (a *Account) UpdateContact(ctx context.Context, wanted WantedContact, changeAuthInfo bool, o *Object) error {
	return a.SendUpdate(ctx, &o.Writes, func(ctx context.Context) (Update, error) {
		held, shown, err := a.readContact(ctx, wanted, o)
		if err != nil {
			return Update{}, err
		}
		change := eppclient.ContactUpdate{ID: wanted.ID, From: held.ContactData, To: wanted.ContactData}
		o.Writes.takeExplained(&change.To, held.ContactData, shown.Fields, wanted.fields())
		if changeAuthInfo {
			change.AuthInfo = a.AuthInfoOr(wanted.AuthInfo)
		}
		update := o.Writes.objectUpdate(shown, held.Object, wanted.fields(), wanted.ClientStatuses)
		update.changesData, update.changesAuthInfo = change.ChangesData(), changeAuthInfo
		update.command = func(statuses eppclient.StatusChange, withData bool) eppclient.Command {
			sent := eppclient.ContactUpdate{ID: wanted.ID}
			takeIf(withData, &sent, change)
			sent.Statuses = statuses
			return sent.Command()
		}
		return update, nil
	})
}

// DeleteContact deletes a contact. One that is gone already is no error.
func (a *Account) DeleteContact(ctx context.Context, id string, o *Object) error {
	return a.deleteObject(ctx, eppclient.ContactDelete(id), "the contact "+id, o)
}
