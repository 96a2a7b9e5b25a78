"""A tier as a policy lever."""

# What each of no tier and tiers 1 to 3 multiplies contacts by: Table 1 of Laydon et al. (2021).
PUBLISHED_EFFECTS = (1.0, 1.0, 0.94, 0.77)
