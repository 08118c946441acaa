//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package worker

import "os"

// takeStandardStreams can replace only Go's variables here, so code that already holds os.Stdout still reaches the protocol.
func takeStandardStreams() (input, output *os.File, err error) {
	input, output = os.Stdin, os.Stdout
	os.Stdout = os.Stderr
	os.Stdin, err = os.Open(os.DevNull)
	return input, output, err
}
