"""Duty scheduling by column generation: arrays in, arrays out."""
