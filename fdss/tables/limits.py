"""The most that one file may hold."""

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_SERIES = 200_000
MAX_PERIODS = 100_000
MAX_CELLS = 20_000_000  # Series times periods, once gaps are filled.
MAX_GRID_CELLS = 65_000_000  # Rows times columns: a long file has three cells for each value.
MAX_ROWS = 25_000_000
MAX_COLUMNS = MAX_SERIES + 1_000
MAX_NAME = 600  # Characters in a key or a heading: PostgreSQL cannot index much longer text.
MAX_LABELS = 100  # Columns in which groups and subtotals are sought, each against all others.
MAX_DRIVERS = 20
MAX_SPREAD = 5_000_000  # Values that a plan gains when its dates are longer than the periods.

MAX_SHEETS = 1_000
MAX_WORKBOOK_MEMORY = 1_800_000_000  # Bytes, for the process that unpacks one.
WORKBOOK_SECONDS = 8  # Of processor time for that process,
WORKBOOK_SECONDS_PER_MB = 15  # and this many more for each MB of the file,
MAX_WORKBOOK_SECONDS = 180  # up to this.
# An empty cell costs a file nothing and its reader as much as any other.
FREE_CELLS = 1_000_000  # A file may span this many,
CELLS_PER_WRITTEN = 100  # and this many more for each that a workbook writes,
CELLS_PER_CHARACTER = 10  # or for each character of a text.
