package sandbox

import (
	"maps"
	"slices"
)

type cloner[T any] interface{ clone() T }

func list[T cloner[T]](r *Registry, objects map[string]*T) []T {
	r.mu.Lock()
	defer r.mu.Unlock()
	all := make([]T, 0, len(objects))
	for _, key := range slices.Sorted(maps.Keys(objects)) {
		all = append(all, (*objects[key]).clone())
	}
	return all
}

func get[T cloner[T]](r *Registry, objects map[string]*T, key string) (object T, found bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if stored := objects[key]; stored != nil {
		return (*stored).clone(), true
	}
	return object, false
}

// Applications returns those that are neither withdrawn nor purged, oldest first.
func (r *Registry) Applications() []Application { return list(r, r.applications) }

// ApplicationsFor is Applications for one name.
func (r *Registry) ApplicationsFor(name string) []Application {
	r.mu.Lock()
	defer r.mu.Unlock()
	var applications []Application
	for _, a := range r.applicationsByName[name] {
		applications = append(applications, a.clone())
	}
	return applications
}

// Application looks an application up by ID.
func (r *Registry) Application(id string) (Application, bool) { return get(r, r.applications, id) }

// Domains returns the registered names, sorted.
func (r *Registry) Domains() []Domain { return list(r, r.domains) }

// Domain looks a registered name up.
func (r *Registry) Domain(name string) (Domain, bool) { return get(r, r.domains, name) }

// Contacts returns the contacts, sorted by ID.
func (r *Registry) Contacts() []Contact { return list(r, r.contacts) }

// Contact looks a contact up.
func (r *Registry) Contact(id string) (Contact, bool) { return get(r, r.contacts, id) }

// Hosts returns the hosts, sorted by name.
func (r *Registry) Hosts() []Host { return list(r, r.hosts) }

// Host looks a host up.
func (r *Registry) Host(name string) (Host, bool) { return get(r, r.hosts, name) }
