terraform {
  required_providers {
    postgres = { source = "example.com/acme/postgres", version = "1.1.0" }
  }
}

variable "port" { default = 5432 }
variable "admin_password" { sensitive = true }
variable "app_password" { sensitive = true }

provider "postgres" {
  host     = "127.0.0.1"
  port     = var.port
  password = var.admin_password
  ssl      = false
}

resource "postgres_role" "owner" {
  name = "shop_owner"
}

resource "postgres_role" "app" {
  name             = "shop_app"
  login            = true
  connection_limit = 20
  password         = var.app_password
}

resource "postgres_database" "shop" {
  name  = "shop"
  owner = postgres_role.owner.name
}

resource "postgres_grant" "app" {
  database   = postgres_database.shop.name
  role       = postgres_role.app.name
  privileges = ["CONNECT", "CREATE"]
}
