"""What a synthetic central kitchen owns and cooks. All times are minutes."""

from typing import NamedTuple

from islands.model.instance import Kind

HOUR = 60
DAY = 24 * HOUR


class Station(NamedTuple):
    """A sort of machine. The usual kitchen has `number` of them, and `setup` is a usual changeover."""

    name: str
    kind: Kind
    number: int
    hours: tuple[tuple[int, int], ...]
    prep: int
    cleanup: int
    setup: int = 0
    capacities: tuple[int, ...] = ()


class Step(NamedTuple):
    """A step's usual times: a portion's on a unit machine, a lot's on the others."""

    name: str
    station: str
    times: tuple[float, ...]


class DishKind(NamedTuple):
    name: str
    families: tuple[str, ...]
    steps: tuple[Step, ...]


class Shift(NamedTuple):
    """A team of the usual kitchen, and the stations at which it can work."""

    team: str
    size: int
    hours: tuple[tuple[int, int], ...]
    stations: tuple[str, ...]


class Component(NamedTuple):
    """Something made first. `used_in` has the step of each course that waits for it."""

    kind: DishKind
    used_in: dict[str, str]


_MORNING = ((5 * HOUR, 15 * HOUR),)
_COOKING = ((6 * HOUR, 19 * HOUR),)
_WITH_LUNCH = ((6 * HOUR, 12 * HOUR), (12 * HOUR + 30, 21 * HOUR))

# A small kitchen has the first few of these, and one of each kind comes first.
STATIONS = (
    Station("bench", "unit", 4, _WITH_LUNCH, 10, 15, setup=4),
    Station("oven", "batch", 5, _COOKING, 15, 25, setup=5, capacities=(400, 240, 400, 240, 160)),
    Station("chiller", "shared", 4, ((6 * HOUR, 23 * HOUR),), 20, 15, capacities=(600, 400, 600, 400)),
    Station("sealer", "unit", 3, ((6 * HOUR + 30, 21 * HOUR),), 10, 20, setup=3),
    Station("kettle", "batch", 3, _COOKING, 10, 30, setup=8, capacities=(600, 400, 300)),
    Station("slicer", "unit", 3, _MORNING, 10, 20, setup=4),
    Station("pan", "batch", 3, _COOKING, 10, 20, setup=5, capacities=(300, 200, 120)),
    Station("butchery", "unit", 2, _MORNING, 10, 30, setup=6),
    Station("store", "unit", 2, _MORNING, 5, 10, setup=2),
)

FAMILIES = ("meat", "poultry", "fish", "vegetable", "starch", "dairy", "pastry")
ALLERGENS = ("fish", "dairy", "pastry")

_UNPACK = Step("unpack", "store", (0.04, 0.06, 0.08))
_CUT = Step("cut", "slicer", (0.08, 0.11, 0.14, 0.18))
_TRIM = Step("trim", "butchery", (0.1, 0.14, 0.18))
_MIX = Step("mix", "bench", (0.08, 0.12, 0.16))
_PLATE = Step("plate", "bench", (0.1, 0.14, 0.18))
_SEAR = Step("sear", "pan", (10, 15, 20))
_FRY = Step("fry", "pan", (15, 20, 30))
_BAKE = Step("bake", "oven", (20, 25, 30, 40))
_ROAST = Step("roast", "oven", (30, 45, 60))
_BOIL = Step("boil", "kettle", (20, 30, 45))
_PACK = Step("pack", "sealer", (0.05, 0.07, 0.09))
_CHILL = Step("chill", "chiller", (45, 60, 75, 90))

COURSES = (
    DishKind("salad", ("vegetable", "dairy", "fish"), (_UNPACK, _CUT, _PLATE)),
    DishKind("soup", ("vegetable", "fish"), (_CUT, _BOIL, _MIX, _PACK, _CHILL)),
    DishKind("stew", ("meat", "poultry"), (_TRIM, _SEAR, _BOIL, _PACK, _CHILL)),
    DishKind("roast", ("meat", "poultry"), (_UNPACK, _TRIM, _ROAST, _CHILL, _PACK)),
    DishKind("fillet", ("fish", "poultry"), (_UNPACK, _TRIM, _FRY, _PACK, _CHILL)),
    DishKind("gratin", ("starch", "vegetable", "dairy"), (_CUT, _BAKE, _PACK, _CHILL)),
    DishKind("dessert", ("pastry", "dairy"), (_UNPACK, _MIX, _BAKE, _CHILL, _PLATE)),
)

COMPONENTS = (
    Component(DishKind("stock", ("vegetable",), (_CUT, _BOIL)), {"soup": "boil", "stew": "boil"}),
    Component(DishKind("sauce", ("dairy",), (_MIX, _BOIL)), {"gratin": "bake", "fillet": "pack"}),
    Component(DishKind("dressing", ("vegetable",), (_UNPACK, _MIX)), {"salad": "plate"}),
)
COMPONENT_QUANTITIES = (60, 100, 150)
DISHES_A_SET_OF_COMPONENTS = 40

_HOT = ("oven", "kettle", "pan")
ROTA = (
    Shift("prep", 4, ((5 * HOUR, 9 * HOUR), (9 * HOUR + 30, 13 * HOUR)), ("store", "slicer", "butchery")),
    Shift("cooks", 3, ((6 * HOUR, 14 * HOUR),), (*_HOT, "chiller", "bench")),
    Shift("packers", 3, ((7 * HOUR, 11 * HOUR), (11 * HOUR + 30, 15 * HOUR)), ("bench", "sealer", "chiller")),
    Shift("late", 3, ((13 * HOUR, 21 * HOUR),), tuple(station.name for station in STATIONS)),
)
LOADING = {"oven": 4, "kettle": 6, "pan": 10, "chiller": 2}
"""How long someone is needed at the start. The other stations need someone throughout."""

WAITS_AFTER = {
    "trim": (0, 90),
    "sear": (0, 30),
    "fry": (0, 30),
    "bake": (0, 30),
    "boil": (0, 30),
    "roast": (10, 30),
}
"""The least and the most that a lot waits after these steps."""

WAIT_WHILE_WARM = 15

QUANTITIES = (20, 30, 40, 50, 60, 80, 100, 120, 150, 180, 240, 360)
LARGEST_LOT = 200
SPEEDS = (1.0, 0.85, 1.0, 1.2)
RELEASES = (5 * HOUR, 5 * HOUR, 5 * HOUR, 5 * HOUR + 30, 7 * HOUR, 8 * HOUR)
DELIVERIES = (12 * HOUR, 16 * HOUR, 20 * HOUR, 23 * HOUR)

USUAL_MACHINES = sum(station.number for station in STATIONS)
USUAL_DISHES = 82
