"""Seeded synthetic months that always have a legal plan."""

from cp_tep.generator.assemble import generate

__all__ = ["generate"]
