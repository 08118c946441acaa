run "plan" {
  command = plan

  assert {
    condition     = stateful_user.alice.role == "reader"
    error_message = "A new user must be a reader."
  }
}

run "apply" {
  assert {
    condition     = output.home == "/home/alice"
    error_message = "The handler must report the home directory."
  }
}
