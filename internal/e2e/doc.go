// Package e2e tests the built provider under real Terraform, for what depends on
// processes: logging out, kills, Ctrl-C and applies that run side by side. It
// also runs the examples and the benchmark. It has only tests, and they need Unix.
package e2e
