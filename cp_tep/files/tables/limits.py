"""The largest workbook that is accepted."""

UNPACKED_BYTES = 192 * 2**20
PARTS = 2_000
CSV_FILES = 100
CELLS = 2_000_000
"""Over all sheets, counting each from A1 to its last filled row and column."""
XML_TAGS = 5 * CELLS
CHARACTERS = 2**27
"""In one sheet, counting text as often as cells repeat it."""
CSV_COLUMNS = 16_384
TITLE_ROWS = 30
