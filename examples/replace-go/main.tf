terraform {
  required_providers {
    firewall = { source = "example.com/acme/firewall" }
  }
}

variable "directory" { type = string }
variable "ports" { default = [80, 443] }

provider "firewall" {
  directory = var.directory
}

resource "firewall_policy" "web" {
  name = "web"

  dynamic "rule" {
    for_each = var.ports
    content { port = rule.value }
  }
  dynamic "peer" {
    for_each = ["10.0.0.0/8", "192.168.0.0/16"]
    content { cidr = peer.value }
  }
  logging { level = "info" }
  timeouts { create = "2m" }
}
