"""How much the readers accept. Each limit is well above real use; docs/files.md lists them."""

MB = 10**6
GB = 10**9

UPLOAD_BYTES = 2 * GB
# The BCRA register is streamed, so only time bounds it. A table is held in memory.
UNPACKED_BYTES = 64 * GB
TABLE_BYTES = 2 * GB
# Registers pack 5 to 30 times. Small files are exempt: they can pack very well and do no harm.
PACKING_RATIO = 200
PACKING_EXEMPT_BYTES = 128 * MB
LINE_BYTES = 1 * MB
COLUMNS = 5_000
SHEET_CELLS = 50_000_000
TABLE_ROWS = 30_000_000
# A spreadsheet can pad a table to its own 1,048,576 rows.
EMPTY_ROWS = 2_000_000
FILES = 10_000
NESTED_ARCHIVES = 3
TITLE_LINES = 200
TITLE_CELLS = 20_000
# The solvers hold lenders × lenders matrices.
LENDERS = 5_000
