"""A plan for people: a page, a workbook, a list of tours and calendars."""
