"""Absences as offices keep them: a grid of people by days, or a personnel system's list."""
