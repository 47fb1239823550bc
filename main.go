// Command terraform-provider-epp is a Terraform provider for domain launch phases over EPP.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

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

	if os.Getenv("GOGC") == "" {
		go paceCollector()
	}
	epp := provider.New(version)
	var options []tf6server.ServeOpt
	if *debug {
		options = append(options, tf6server.WithManagedDebug())
	} else {
		// CI systems stop a job with SIGTERM to all its processes. Terraform takes that as
		// Ctrl-C and tells the provider to stop, which must live to hand over its replies.
		signal.Ignore(syscall.SIGTERM)
		go exitWithParent(epp)
	}
	err := tf6server.Serve("registry.terraform.io/launchphase/epp", epp.Server, options...)
	logOut(epp)
	if err != nil {
		log.Fatal(err)
	}
}

func logOut(epp *provider.Provider) {
	ctx, cancel := context.WithTimeout(context.Background(), logoutTimeout)
	defer cancel()
	epp.Close(ctx)
}

// exitWithParent ends a provider whose Terraform was killed. It would otherwise live
// on with its sessions, and the journal would take its filings for those of a run under way.
func exitWithParent(epp *provider.Provider) {
	// What is logged from then on goes into a broken pipe, which must not end the process early.
	signal.Ignore(syscall.SIGPIPE)
	for parent := os.Getppid(); os.Getppid() == parent; {
		time.Sleep(100 * time.Millisecond)
	}
	logOut(epp)
	os.Exit(1)
}
