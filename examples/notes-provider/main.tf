terraform {
  required_providers {
    notes = { source = "example.com/acme/notes" }
  }
}

provider "notes" {
  directory = "notes"
}

resource "notes_note" "plan" {
  title = "Plan"

  timeouts {
    create = "30s"
  }
}
