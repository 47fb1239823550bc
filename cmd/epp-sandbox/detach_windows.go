package main

import "syscall"

// detached keeps a Ctrl-C in the terminal from reaching the server.
func detached() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}
