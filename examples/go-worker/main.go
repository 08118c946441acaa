// Keeps each user in a JSON file. Build it with: go build -o users-worker
package main

import (
	"context"
	"encoding/json"
	"errors"
	"net/url"
	"os"

	"github.com/cdktf-stateful/cdktf-stateful-go/cdktfstateful/worker"
)

type User struct {
	UserName string `json:"userName"`
	Role     string `json:"role"`
	HomePath string `json:"homePath"`
}

func main() {
	worker.Serve(worker.Handler[User]{Create: save, Read: read, Update: save, Delete: remove})
}

func read(_ context.Context, call *worker.Call[User]) (any, error) {
	text, err := os.ReadFile(fileOf(call.ID))
	if errors.Is(err, os.ErrNotExist) {
		return nil, worker.ErrGone
	}
	return json.RawMessage(text), err
}

func save(_ context.Context, call *worker.Call[User]) (worker.Object, error) {
	user := call.Desired
	user.HomePath = "/home/" + user.UserName
	text, err := json.Marshal(user)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll("users", 0o755); err != nil {
		return nil, err
	}
	if err := os.WriteFile(fileOf(user.UserName), text, 0o644); err != nil {
		return nil, err
	}
	return worker.Object{"id": user.UserName}, nil
}

func remove(_ context.Context, call *worker.Call[User]) error {
	if err := os.Remove(fileOf(call.ID)); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

func fileOf(name string) string {
	return "users/" + url.PathEscape(name) + ".json"
}
