"""Making a region pack from the files that a user has."""

from data.building.builder import INPUTS, Built, Source, build_pack

__all__ = ["INPUTS", "Built", "Source", "build_pack"]
