"""The regional SEIAR model of Cont, Kotlicki and Xu (2020)."""
