terraform {
  required_providers {
    gitea = { source = "example.com/acme/gitea" }
  }
}

variable "base_url" {
  description = "Such as https://git.example.com/api/v1"
  type        = string
}

variable "token" {
  type      = string
  sensitive = true
}

provider "gitea" {
  base_url = var.base_url
  token    = var.token
}

resource "gitea_org" "acme" {
  username    = "acme"
  description = "Our company"
}

resource "gitea_org_repo" "site" {
  org         = gitea_org.acme.id
  name        = "site"
  description = "Our site"
}

resource "gitea_repo_label" "bug" {
  owner       = gitea_org.acme.id
  repo        = gitea_org_repo.site.name
  name        = "bug"
  color       = "ee0701"
  description = "Our bugs"
}
