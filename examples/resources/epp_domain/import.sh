terraform import epp_domain.shop shop.example
