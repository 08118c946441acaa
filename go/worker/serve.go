package worker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"
)

// Serve answers calls until standard input ends. Call it first in main: from then on, standard output goes to the log and standard
// input is empty. If it cannot serve, it says why and exits the program.
func Serve[T any](handler Handler[T]) {
	if err := serve(handler); err != nil {
		fmt.Fprintln(os.Stderr, "worker:", err)
		os.Exit(1)
	}
}

func serve[T any](handler Handler[T]) error {
	if handler.Create == nil || handler.Read == nil || handler.Update == nil || handler.Delete == nil {
		return errors.New("the Handler must have Create, Read, Update and Delete")
	}
	input, output, err := takeStandardStreams()
	if err != nil {
		return err
	}
	// This ends a line that was printed before Serve, which would otherwise swallow the first reply.
	fmt.Fprintln(output)
	s := &server{answer: handler.answer, output: json.NewEncoder(output)}
	return s.run(json.NewDecoder(input))
}

type server struct {
	answer  func(context.Context, request) reply
	cancels sync.Map
	writing sync.Mutex
	output  *json.Encoder
}

func (s *server) run(input *json.Decoder) error {
	var running sync.WaitGroup
	defer running.Wait()
	all, cancelAll := context.WithCancel(context.Background())
	defer cancelAll()
	for {
		var line json.RawMessage
		var head struct {
			Call, Cancel int64
			Event        string
		}
		if err := input.Decode(&line); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if err := json.Unmarshal(line, &head); err != nil {
			return err
		}
		if head.Cancel != 0 {
			if cancel, ok := s.cancels.Load(head.Cancel); ok {
				cancel.(context.CancelFunc)()
			}
			continue
		}
		ctx, cancel := context.WithCancel(all)
		s.cancels.Store(head.Call, cancel)
		running.Go(func() {
			defer s.cancels.Delete(head.Call)
			defer cancel()
			s.work(ctx, head.Call, head.Event, line)
		})
	}
}

// work sends exactly one reply, however the handler's function ends.
func (s *server) work(ctx context.Context, call int64, event string, line []byte) {
	answer := failure("its goroutine exited before it returned")
	defer func() {
		if cause := recover(); cause != nil {
			answer = failure(fmt.Sprintf("panic: %v\n%s", cause, debug.Stack()))
		}
		s.send(call, answer)
	}()
	answer = s.answer(ctx, request{event, line, func(text string) { s.send(call, reply{Log: &text}) }})
}

func (s *server) send(call int64, message reply) {
	message.Call = call
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.output.Encode(message); err != nil {
		fmt.Fprintln(os.Stderr, "worker: cannot reply:", err)
	}
}
