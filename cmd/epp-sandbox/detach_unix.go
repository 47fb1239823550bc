//go:build unix

package main

import "syscall"

// detached keeps a Ctrl-C in the terminal from reaching the server.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
