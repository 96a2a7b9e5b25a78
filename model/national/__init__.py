"""The national SEIRD model of Dutta et al. (2020), driven by mobility."""
