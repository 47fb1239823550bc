package eppclient

// The session's own commands, for the conformance tests. Those import the launch and fee packages, so they are external.
var (
	BuildLogin  = loginCommand
	BuildLogout = logoutCommand
)

func BuildHello() ([]byte, error) {
	const lengthPrefix = 4
	request, err := helloRequest()
	if err != nil {
		return nil, err
	}
	return request.frame[lengthPrefix:], nil
}
