"""The largest files that are accepted, besides the sizes in `cp_tep.limits`."""

FILE_BYTES = 64 * 2**20
JSON_DEPTH = 20
JSON_CONTAINERS = 2_000_000
JSON_VALUES = 8_000_000
JSON_KEYS = 10_000
"""In one object."""

WORKBOOK_BYTES = 192 * 2**20
"""Unpacked."""
WORKBOOK_PARTS = 2_000
CSV_FILES = 100
CELLS = 2_000_000
"""Over all sheets, counting each from A1 to its last filled row and column."""
COLUMNS = 16_384
CELL_LENGTH = 2**20
LINE_LENGTH = 2**22
"""Of a line in any table that is text, and of a row whose quoted cells hold line breaks."""
SHEET_LENGTH = 2**27
"""The characters in one sheet, counting text as often as cells repeat it."""
XML_TAGS = 5 * CELLS
TITLE_ROWS = 30
TITLE_COLUMNS = 1_024
"""With `TITLE_ROWS`, the corner of a sheet in which its header is looked for."""

DEPOTS = 200
"""In a list of depots."""
CALENDAR_BYTES = 4 * 2**20

STATIONS = 5_000
HOURLY_LINE_LENGTH = 10_000
HOURLY_ZIP_BYTES = 8 * 2**30
"""Unpacked."""
HOURLY_COMPRESSION = 100
"""Counts pack to about a tenth. Only what repeats itself endlessly packs to a hundredth."""
