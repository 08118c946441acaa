terraform {
  required_providers {
    stateful = { source = "terraform.local/cdktf-stateful/stateful" }
  }
}

resource "stateful_object" "settings" {
  desired = { foo = "bar" }
  secrets = { TOKEN = { environment = "API_TOKEN" } }

  on_update = "test -n \"$TOKEN\" && cat > real.json"
  on_read   = { shell = "test -f real.json || exit 44; cat real.json", retries = 2 }
  on_delete = { exec = ["rm", "real.json"] }
}
