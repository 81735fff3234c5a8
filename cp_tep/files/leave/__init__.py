"""Absences as offices keep them: a grid of people by days, a personnel system's list, or events.

`grids`, `lists` and `events` give each absence as the file states it. `spans` turns it into days,
`merging` enters those in the month, and `reading.import_leave` runs the whole.
"""
