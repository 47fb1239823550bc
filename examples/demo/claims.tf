variable "read_notice" {
  type    = bool
  default = false
}

variable "shop_notices" {
  description = "The accepted notices for shop.example. The name is registered once this is a list."
  type        = list(object({ id = string, not_after = string, accepted_at = string }))
  default     = null
}

data "epp_claims_notice" "shop" {
  count = var.read_notice ? 1 : 0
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
  count = var.shop_notices == null ? 0 : 1

  name            = "shop.example"
  phase           = "claims"
  notices         = var.shop_notices
  registrant      = epp_contact.owner.id
  deletion_policy = "delete"
}
