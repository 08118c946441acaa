//go:build darwin || freebsd || netbsd || openbsd

package worker

import "syscall"

var dup2 = syscall.Dup2
