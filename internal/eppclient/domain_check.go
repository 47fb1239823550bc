package eppclient

// Availability is the answer to a check for one name.
type Availability struct {
	Available bool
	Reason    string
}

// CheckDomains builds a domain check (RFC 5731 section 3.1.1).
func CheckDomains(names []string) Command {
	check := domainNS.New("check")
	check.AddEach("name", names)
	return objectCommand(check)
}

// Availability reads a check's reply by name: registries reorder and merge the entries.
func (r *Response) Availability() (map[string]Availability, error) {
	data, err := r.required(domainNS, "chkData")
	if err != nil {
		return nil, err
	}
	results := map[string]Availability{}
	for _, entry := range data.Children("cd") {
		name := entry.Child("name")
		available, err := name.Bool("avail")
		if err != nil {
			return nil, r.Unreadable(err)
		}
		results[CanonicalName(name.Text())] = Availability{Available: available, Reason: entry.Child("reason").Text()}
	}
	return results, nil
}
