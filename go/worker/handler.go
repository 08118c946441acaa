// Package worker serves the worker protocol of cdktf-stateful, so that a handler is a set of Go functions.
// It imports only the standard library.
package worker

import (
	"context"
	"errors"
	"fmt"
)

// ErrGone is the error with which Read says that the object does not exist. From Delete, it counts as success.
var ErrGone = errors.New("the object is gone")

// Object is a JSON object. The numbers in one that a call brings are of type json.Number, so none is rounded.
type Object = map[string]any

// Handler manages objects whose desired value decodes into T, as encoding/json does it. Its functions run concurrently.
// Their context is cancelled on a time-out or Ctrl-C.
type Handler[T any] struct {
	// Create returns outputs, whose "id" becomes the ID. Outputs beside an error have a half-made object tracked as tainted.
	Create func(context.Context, *Call[T]) (Object, error)
	// Read returns the real value, or ErrGone. A nil value is an error.
	Read func(context.Context, *Call[T]) (any, error)
	// Update returns outputs, if any.
	Update func(context.Context, *Call[T]) (Object, error)
	Delete func(context.Context, *Call[T]) error

	// The others are optional. Each is called only if the handler's settings name it in "methods".

	// Ready is polled after create and update, until it returns true.
	Ready func(context.Context, *Call[T]) (bool, error)
	// Validate runs in the plan, and returns what is wrong with Desired.
	Validate func(context.Context, *Call[T]) ([]Fault, error)
	// Normalize returns the canonical form of Value.
	Normalize func(context.Context, *Call[Object]) (Object, error)
	// Upgrade gets Desired and Outputs as they were stored under Version, and returns them for the schema's x-version.
	Upgrade func(context.Context, *Call[Object]) (Upgraded, error)
	// List returns all objects, as Read would, each with its "id". It may leave out those that Filter does not match.
	List func(context.Context, *Call[Object]) ([]any, error)
}

// Call holds the fields of one call.
type Call[T any] struct {
	// ID is empty in Create.
	ID string `json:"id"`
	// Desired is the value to create or update to; in Read and Delete, the last applied one.
	Desired T `json:"desired"`
	// Previous is the last applied value in Update, and otherwise nil.
	Previous *T     `json:"previous"`
	Outputs  Object `json:"outputs"`
	// IdempotencyKey stays the same when a Create is repeated.
	IdempotencyKey string            `json:"idempotencyKey"`
	Environment    map[string]string `json:"environment"`
	Secrets        map[string]string `json:"secrets"`
	// Value is set in Normalize.
	Value Object `json:"value"`
	// Filter is set in List.
	Filter Object `json:"filter"`
	// Version is set in Upgrade.
	Version int `json:"version"`

	log func(string)
}

// Logf writes a line to this call's own log.
func (c *Call[T]) Logf(format string, values ...any) {
	if c.log != nil {
		c.log(fmt.Sprintf(format, values...))
	}
}

// Fault is something that is wrong with a desired value.
type Fault struct {
	// Path is such as "disks[0].zone", or empty for a fault of the whole value.
	Path    string `json:"path,omitempty"`
	Message string `json:"message"`
}

// Upgraded is the result of Upgrade. With nil Outputs, the stored ones stay.
type Upgraded struct {
	Desired any    `json:"desired"`
	Outputs Object `json:"outputs,omitzero"`
}
