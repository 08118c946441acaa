terraform {
  required_providers {
    stateful = { source = "terraform.local/cdktf-stateful/stateful" }
  }
}

resource "stateful_user" "alice" {
  user_name = "alice"
  groups    = ["staff"]
}

data "stateful_user" "alice" {
  id = stateful_user.alice.id
}

output "role" {
  value = data.stateful_user.alice.role
}
