"""Evasion learnt from the results of past controls."""
