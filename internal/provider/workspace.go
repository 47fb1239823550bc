package provider

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// workspaceID stands for the state that this run works on, which Terraform does not name to a provider.
// It errs on the side of taking one state for two, which can only make a removal be refused.
func workspaceID() string {
	dataFolder := cmp.Or(os.Getenv("TF_DATA_DIR"), ".terraform")
	// Neither file exists for the default workspace of a local state.
	selected, _ := os.ReadFile(filepath.Join(dataFolder, "environment"))
	initialised, _ := os.ReadFile(filepath.Join(dataFolder, "terraform.tfstate"))
	name := cmp.Or(os.Getenv("TF_WORKSPACE"), string(selected), "default")
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q", name, whereStateIs(initialised)))
	return fmt.Sprintf("%x", sum[:6])
}

// addressVariables can say where a state is, in the place of a backend block's arguments.
var addressVariables = []string{"PG_CONN_STR", "PG_SCHEMA_NAME", "PGHOST", "PGDATABASE", "TF_HTTP_ADDRESS", "TF_CLOUD_ORGANIZATION", "CONSUL_HTTP_ADDR", "KUBE_NAMESPACE"}

// whereStateIs gives a remote state the same address on every runner.
func whereStateIs(initialised []byte) []string {
	var file struct {
		Backend struct {
			Type   string
			Config json.RawMessage
		}
	}
	if json.Unmarshal(initialised, &file) != nil || file.Backend.Type == "" || file.Backend.Type == "local" {
		host, _ := os.Hostname()
		folder, _ := os.Getwd()
		return []string{host, folder, string(initialised)}
	}
	return append(mapSlice(addressVariables, os.Getenv), file.Backend.Type, string(file.Backend.Config))
}
