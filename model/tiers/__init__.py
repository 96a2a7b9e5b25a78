"""What England's tiers did to R (Laydon et al. 2021)."""
