terraform {
  required_version = ">= 1.11"
  required_providers {
    epp = { source = "launchphase/epp" }
  }
}

provider "epp" {} # also reads EPP_CNIS_URL, EPP_CNIS_USERNAME and EPP_CNIS_PASSWORD

variable "accepted" {
  description = "The notice that the registrant has read and accepted. Until it is set, nothing is filed."
  type        = object({ id = string, not_after = string, accepted_at = string })
  default     = null
}

data "epp_claims_notice" "shop" {
  count = var.accepted == null ? 1 : 0
  name  = "shop.example"
}

output "notice" {
  value = one([for notice in data.epp_claims_notice.shop : { id = notice.id, not_after = notice.not_after, text = notice.text }])
}

resource "epp_domain" "shop" {
  count   = var.accepted == null ? 0 : 1
  name    = "shop.example"
  phase   = "claims"
  notices = var.accepted[*]
}
