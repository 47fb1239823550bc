package provider

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
)

// workspaceID stands for the state that this run works on, which Terraform does not name to a provider.
// It errs on the side of taking one state for two, which can only make a removal be refused.
func workspaceID() string {
	host, _ := os.Hostname()
	folder, _ := os.Getwd()
	dataFolder := cmp.Or(os.Getenv("TF_DATA_DIR"), ".terraform")
	// Neither file exists for the default workspace of a local state.
	selected, _ := os.ReadFile(filepath.Join(dataFolder, "environment"))
	backend, _ := os.ReadFile(filepath.Join(dataFolder, "terraform.tfstate"))
	name := cmp.Or(os.Getenv("TF_WORKSPACE"), string(selected), "default")
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q", host, folder, name, backend))
	return fmt.Sprintf("%x", sum[:6])
}
