# Copy this file into cdktf.out/stacks/postgres, and run there:
#   terraform query -generate-config-out=found.tf
list "stateful_role" "analyst" {
  provider = stateful

  # Leave this block out to find every role that can log in, those in state too.
  config {
    filter = { name = "analyst" }
  }
}
