// A worker for go-worker.test.ts. The desired value names what a call does.
package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"sync"

	"example/worker"
)

type call = worker.Call[any]

var (
	heldOutput = os.Stdout
	together   sync.WaitGroup
)

func main() {
	fmt.Print("a line with no end")
	together.Add(3)
	worker.Serve(worker.Handler[any]{
		Create: create,
		Update: create,
		Read:   read,
		Delete: func(ctx context.Context, c *call) error { _, err := read(ctx, c); return err },
		Validate: func(context.Context, *call) ([]worker.Fault, error) {
			return []worker.Fault{{Message: "wrong"}}, nil
		},
		Ready: func(context.Context, *call) (bool, error) { return true, nil },
		Normalize: func(_ context.Context, c *worker.Call[worker.Object]) (worker.Object, error) {
			return worker.Object{"was": c.Value}, nil
		},
		List: func(context.Context, *worker.Call[worker.Object]) ([]any, error) { return nil, nil },
	})
}

func create(ctx context.Context, c *call) (worker.Object, error) {
	switch c.Desired {
	case "half":
		return worker.Object{"id": "7"}, errors.New("half made")
	case "nan":
		return worker.Object{"id": "7", "size": math.NaN()}, nil
	case "bytes":
		return worker.Object{"id": "\xff"}, nil
	case "gone":
		return nil, worker.ErrGone
	}
	if err := os.WriteFile("started", nil, 0o644); err != nil {
		return nil, err
	}
	<-ctx.Done()
	return worker.Object{"id": "7"}, ctx.Err()
}

func read(_ context.Context, c *call) (any, error) {
	switch c.Desired {
	case "gone":
		return nil, fmt.Errorf("no user: %w", worker.ErrGone)
	case "joined":
		return nil, errors.Join(worker.ErrGone, errors.New("no network"))
	case "nil":
		return worker.Object(nil), nil
	case "panic":
		panic("no luck")
	case "exit":
		runtime.Goexit()
	case "together":
		together.Done()
		together.Wait()
		c.Logf("met %d", 3)
	case "print":
		const lie = `{"call":1,"result":null}` + "\n"
		fmt.Fprint(heldOutput, lie)
		child := exec.Command("sh", "-c", `cat; printf %s "$0"`, lie)
		child.Stdin, child.Stdout = os.Stdin, os.Stdout
		if err := child.Run(); err != nil {
			return nil, err
		}
	}
	return worker.Object{"got": c.Desired}, nil
}
