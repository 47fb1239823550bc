terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

variable "password" {
  type      = string
  sensitive = true
  ephemeral = true
}

provider "epp" {
  endpoint  = "epp.nic.example:700"
  client_id = "acme"
  password  = var.password

  client_certificate = file("client.pem")
  client_key         = file("client.key")
}
