"""The largest workbook that is accepted."""

UNPACKED_BYTES = 192 * 2**20
PARTS = 2_000
CSV_FILES = 100
CELLS = 2_000_000
"""Over all sheets, counting each from A1 to its last filled row and column."""
XML_TAGS = 5 * CELLS
TITLE_ROWS = 30
