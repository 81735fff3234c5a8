"""A plan for people: a page, a workbook, a list of tours and calendars."""

from cp_tep.report.exporting import export

__all__ = ["export"]
