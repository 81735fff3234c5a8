"""A look at a workbook's XML before calamine reads it.

Calamine lays a sheet out as a full rectangle, so one far cell can exhaust the memory. It also
gives an error such as #REF! as an empty cell, a merged cell only once, 7 where a sheet shows 007,
and a negative time as a time of day. The scan refuses the first and notes the others.
"""
