terraform {
  required_providers {
    universe = { source = "terraform.local/cdktf-stateful/universe" }
  }
}

provider "universe" {
  executor = "python3"
  script   = "note.py"
  id_key   = "path"
}

resource "universe_note" "greeting" {
  config = jsonencode({ text = "hello world" })
}

output "words" {
  value = jsondecode(universe_note.greeting.config)["@words"]
}
