"""Chosen crews: the inspectors' rosters and the vehicles' tours, tied together by seats.

An inspector's duty has a *wage*, the multiplier of "who has this duty sits in such a tour". With
wages, the two sides fall apart for the bound (`wages`, `seating`). For plans, two inspectors at a
time are planned anew while everybody else stays (`descent`).
"""
