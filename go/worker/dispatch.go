package worker

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"
)

// request is a call whose fields are not decoded yet.
type request struct {
	event string
	line  []byte
	log   func(string)
}

// reply is a line of the protocol.
type reply struct {
	Call    int64           `json:"call"`
	Result  json.RawMessage `json:"result,omitempty"`
	Outputs json.RawMessage `json:"outputs,omitempty"`
	Error   *string         `json:"error,omitempty"`
	Log     *string         `json:"log,omitempty"`
}

func (h Handler[T]) answer(ctx context.Context, r request) reply {
	switch r.event {
	case "create":
		return changed(invoke(ctx, r, h.Create))
	case "update":
		return changed(invoke(ctx, r, h.Update))
	case "read":
		return found(invoke(ctx, r, h.Read))
	case "delete":
		_, err := invoke(ctx, r, func(ctx context.Context, call *Call[T]) (any, error) { return nil, h.Delete(ctx, call) })
		if isGone(err) {
			err = nil
		}
		return replyOf(nil, err)
	case "ready":
		return replyOf(invoke(ctx, r, h.Ready))
	case "validate":
		return replyOf(invoke(ctx, r, h.Validate))
	case "normalize":
		return replyOf(invoke(ctx, r, h.Normalize))
	case "upgrade":
		return replyOf(invoke(ctx, r, h.Upgrade))
	case "list":
		items, err := invoke(ctx, r, h.List)
		return replyOf(append([]any{}, items...), err)
	}
	return failure(fmt.Sprintf("it does not know the event %q", r.event))
}

func invoke[T, R any](ctx context.Context, r request, method func(context.Context, *Call[T]) (R, error)) (none R, err error) {
	if method == nil {
		return none, fmt.Errorf("its methods include %s, but its Handler has no such function", r.event)
	}
	call := &Call[T]{log: r.log}
	decoder := json.NewDecoder(bytes.NewReader(r.line))
	decoder.UseNumber()
	if err := decoder.Decode(call); err != nil {
		return none, fmt.Errorf("the call does not fit the Handler's type: %w", err)
	}
	return method(ctx, call)
}

// isGone differs from errors.Is in that an ErrGone which is joined with another error does not hide that error.
func isGone(err error) bool {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		parts := joined.Unwrap()
		return len(parts) == 1 && isGone(parts[0])
	}
	return err == ErrGone || (err != nil && isGone(errors.Unwrap(err)))
}

// found never takes a nil map or pointer for an object that is gone, as those are easy to return by mistake.
func found(value any, err error) reply {
	if isGone(err) {
		return reply{Result: json.RawMessage("null")}
	}
	answer := replyOf(value, err)
	if string(answer.Result) == "null" {
		return failure("Read returned nil; it must return the real value, or worker.ErrGone")
	}
	return answer
}

// changed keeps the ID, whatever else has gone wrong.
func changed(outputs Object, err error) reply {
	if id, ok := outputs["id"].(string); ok && !utf8.ValidString(id) {
		return failure(fmt.Sprintf("the ID %q is not valid UTF-8, so that object cannot be tracked", id))
	}
	answer := replyOf(outputs, err)
	if answer.Error != nil && outputs != nil {
		if answer.Outputs, err = marshal(outputs); err != nil {
			answer.Outputs, _ = marshal(Object{"id": outputs["id"]})
		}
	}
	return answer
}

func replyOf(result any, err error) reply {
	if err != nil {
		return failure(fmt.Sprint(err))
	}
	text, err := marshal(result)
	if err != nil {
		return failure("what it returned is not JSON: " + err.Error())
	}
	return reply{Result: text}
}

func marshal(value any) (text []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return json.Marshal(value)
}

func failure(message string) reply {
	return reply{Error: &message}
}
