"""The largest input that is accepted. Within these no value overflows a kernel's integers."""

MAX_OPERATIONS = 1_200_000
"""Steps of all lots."""

MAX_ELIGIBLE_PAIRS = 20_000_000
"""Machines listed for the steps of all lots, each once for every team that may work it."""

MAX_LINKS = 20_000_000
"""Jobs listed in `after` for the steps of all lots."""

MAX_NEEDS = 2_400_000
"""Tools listed in `needs` for the steps of all lots."""

MAX_MACHINES = 100_000
MAX_TEAMS = 100_000
MAX_TOOLS = 100_000
MAX_PEOPLE = 1_000_000

MAX_WINDOWS = 2_000_000
"""Windows and spans in `down`, of all machines and teams."""

MAX_STAFFED_WINDOWS = 20_000_000
"""The sum, over each machine and each team that may work it, of the windows of both."""

MAX_SETUP_ENTRIES = 50_000_000
"""The sum over setup tables of (families listed + 1) squared."""

MAX_TIME = 10**9
"""Any stated time, and any time x a lot's portions."""

MAX_DECIMAL_PLACES = 40

MAX_COUNT = 2**31 - 1
"""A quantity, lot size, capacity or weight."""

MAX_VALUE = 2**62
"""Bounds (total weight + machines) x the latest end of any schedule, and so every objective."""

MAX_TEXT_LENGTH = 500
MAX_FILE_BYTES = 2**30

MAX_UNPACKED_BYTES = 2**30
MAX_PACKING_RATIO = 100
SMALL_WORKBOOK_BYTES = 10 * 2**20
"""A workbook that unpacks to less than this may be packed at any ratio."""

MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_COLUMNS = 16_384
MAX_LABELS = 50
