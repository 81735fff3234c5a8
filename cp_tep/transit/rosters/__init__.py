"""Rostering: rows by annealing, and Benders cuts from the relaxation."""
