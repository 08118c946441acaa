//go:build linux || darwin || freebsd || netbsd || openbsd

package worker

import (
	"os"
	"syscall"
)

// takeStandardStreams moves the protocol to descriptors of its own, which neither a logger, C code nor a child process holds.
func takeStandardStreams() (input, output *os.File, err error) {
	nothing, err := os.Open(os.DevNull)
	if err != nil {
		return nil, nil, err
	}
	defer nothing.Close()
	if input, err = take(syscall.Stdin, int(nothing.Fd())); err != nil {
		return nil, nil, err
	}
	output, err = take(syscall.Stdout, syscall.Stderr)
	return input, output, err
}

func take(descriptor, replacement int) (*os.File, error) {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	private, err := syscall.Dup(descriptor)
	if err != nil {
		return nil, err
	}
	syscall.CloseOnExec(private)
	return os.NewFile(uintptr(private), "protocol"), dup2(replacement, descriptor)
}
