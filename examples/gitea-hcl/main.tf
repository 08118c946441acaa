terraform {
  required_providers {
    stateful = { source = "terraform.local/cdktf-stateful/stateful" }
  }
}

resource "stateful_org" "acme" {
  username = "acme"
}

resource "stateful_org_repo" "site" {
  org  = stateful_org.acme.id
  name = "site"
}

resource "stateful_repo_actions_variable" "greeting" {
  owner        = stateful_org.acme.id
  repo         = stateful_org_repo.site.name
  variablename = "GREETING"
  value        = "Hello"
}
