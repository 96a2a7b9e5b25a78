"""The household model of Keeling et al. (2021)."""
