terraform {
  required_providers {
    valkey = { source = "example.com/acme/valkey" }
  }
}

variable "port" { default = 6379 }
variable "admin_password" { sensitive = true }
variable "app_password" { sensitive = true }

provider "valkey" {
  host     = "127.0.0.1"
  port     = var.port
  password = var.admin_password
}

resource "valkey_user" "app" {
  name     = "app"
  password = var.app_password
  commands = ["+@read", "-keys"]
  keys     = { "cache:*" = "read" }

  selector {
    commands = ["+set"]
    keys     = { "session:*" = "write" }
  }
}

output "channels" {
  value = valkey_user.app.channels
}
