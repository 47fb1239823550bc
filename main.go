// Command terraform-provider-epp is a Terraform provider for domain launch phases over EPP.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"time"

	framework "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"github.com/launchphase/terraform-provider-epp/internal/provider"
)

// version is set by the release build.
var version = "dev"

// Terraform kills a provider two seconds after it has asked it to stop.
const logoutTimeout = 1500 * time.Millisecond

func main() {
	debug := flag.Bool("debug", false, "run for a debugger, and print how Terraform can attach")
	printVersion := flag.Bool("version", false, "print the version and exit")
	flag.Parse()
	if *printVersion {
		fmt.Println(version)
		return
	}

	epp := provider.New(version)
	err := providerserver.Serve(context.Background(), func() framework.Provider { return epp }, providerserver.ServeOpts{
		Address: "registry.terraform.io/launchphase/epp",
		Debug:   *debug,
	})

	ctx, cancel := context.WithTimeout(context.Background(), logoutTimeout)
	epp.Close(ctx)
	cancel()
	if err != nil {
		log.Fatal(err)
	}
}
