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

output "notice_text" {
  value = one(data.epp_claims_notice.shop[*].text)
}

output "notice_id" {
  value = one(data.epp_claims_notice.shop[*].id)
}

output "notice_not_after" {
  value = one(data.epp_claims_notice.shop[*].not_after)
}

resource "epp_domain" "shop" {
  count   = var.accepted == null ? 0 : 1
  name    = "shop.example"
  phase   = "claims"
  notices = var.accepted[*]
}
