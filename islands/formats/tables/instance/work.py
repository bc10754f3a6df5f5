"""Gives each order its steps: its own, or those of its product in the recipe book."""

from collections.abc import Iterable, Mapping, Sequence

from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import Names, loose, read_text
from islands.formats.tables.instance import progress
from islands.formats.tables.instance.findings import some
from islands.formats.tables.instance.instance_table import InstanceTable, says_none
from islands.formats.tables.instance.operations import Operations
from islands.formats.tables.instance.orders import Order, read_orders
from islands.formats.tables.instance.resources import Teams
from islands.formats.tables.instance.routes import Route, Routes
from islands.formats.tables.instance.shelf_life import add_shelf_lives
from islands.formats.tables.instance.tools import Tools
from islands.formats.tables.workbooks.sheet import Cell
from islands.model import limits
from islands.model.instance import Job, Machine, Operation
from islands.model.validation.faults import shown, suggestion
from islands.model.validation.sizes import too_many


class Work:
    """`orders` are those to be planned, and `routes` has the route of each. `table` is where they are stated.

    `known` are all names that a family may have, those of what is not made today included.
    """

    def __init__(self, tables: Mapping[str, InstanceTable], table: InstanceTable, clock: TableClock) -> None:
        self.table, self._steps, self._clock = table, tables["operations"], clock
        self._routes = routes = Routes(self._steps)
        self._recipes: dict[str, list[int]] = {}
        if table is self._steps:
            groups = _by_spelling([*routes.by_job.items(), *routes.by_product.items()])
            every = read_orders(table, clock, groups)
            rows = [order.rows for order in every]
        else:
            every = read_orders(table, clock)
            rows = self._match(every)
        self.orders = [order for order in every if order.job.quantity]
        found = {
            id(listed): routes.route(listed) for listed in {id(listed): listed for listed in rows}.values()
        }
        self.routes: list[Route] = [
            found[id(listed)] for order, listed in zip(every, rows, strict=True) if order.job.quantity
        ]
        self.known = {
            name for order in every for name in (order.job.id, order.job.family, order.product) if name
        }
        self.known |= {
            *self._recipes,
            *(str(cell).strip() for cell in set(self._steps.cells("family")) - {None}),
        }
        self._named: dict[str, list[Order]] = {}
        for order in every:
            self._named.setdefault(order.product or order.job.id, []).append(order)
        self._named |= {order.job.id: [order] for order in every}
        self._jobs = Names("job", [*self._named, *self._recipes])

    def _match(self, orders: list[Order]) -> list[list[int]]:
        """The rows of each order. A column headed `job` may hold products too."""
        routes, steps = self._routes, self._steps
        jobs = Names("job", (order.job.id for order in orders))
        products = Names("product", filter(None, (order.product for order in orders)))
        own: dict[str, list[int]] = {}
        unknown = {}
        for name, rows in routes.by_job.items():
            if len(matches := jobs.matches(name)) == 1:
                own[matches[0]] = sorted(own[matches[0]] + rows) if matches[0] in own else rows
            else:
                unknown[name] = rows
        if any(map(products.matches, unknown)):
            self._recipes = _by_spelling(
                (name, rows)
                for name, rows in routes.by_job.items()
                if name in unknown or products.matches(name)
            )
        else:
            for rows in unknown.values():
                steps.value(rows[0], "job", jobs.read)
        self._recipes |= _by_spelling(routes.by_product.items())
        if own and not routes.by_product:
            steps.leave_unread("product", "these steps go by job, so give a job's product in the jobs")
        book = Names("product", self._recipes)
        # Of jobs that wrongly share an id, only the first gets the steps.
        found = [own.pop(order.job.id, []) or self._recipe(order, book) for order in orders]
        used = set(map(id, found))
        if idle := [name for name, rows in self._recipes.items() if id(rows) not in used]:
            steps.findings.notes.append(f"no job asks for {some(idle)}")
        return found

    def _recipe(self, order: Order, book: Names) -> list[int]:
        name = order.product or order.job.id
        if len(matches := book.matches(name)) == 1:
            order.product = matches[0]
            if order.job.family is None and order.product != order.job.id:
                order.job.family = order.product
            return self._recipes[matches[0]]
        if self._recipes and order.job.quantity and order.job.id:
            mend = suggestion(name, self._recipes, "add its steps to the operations, or mend the name")
            self.table.fault(
                order.rows[0],
                "product" if order.product else "job",
                f"no steps are given for {shown(name)}; {mend}",
            )
        return []

    def _read_after(self, cell: Cell) -> tuple[str, ...]:
        """A product stands for all its jobs."""
        if says_none(cell) and not self._jobs.matches(read_text(cell)):
            return ()
        ids = []
        for name in self._jobs.read_list(cell, means_all=True):
            planned = [order.job.id for order in self._named.get(name, ()) if order.job.quantity]
            if not planned:
                self.table.warn("", f"{shown(name)} is not made, so what comes after it does not wait for it")
            ids += planned
        return tuple(ids)

    def add_steps(
        self, machines: Sequence[Machine], listed: InstanceTable, teams: Teams, tools: Tools
    ) -> None:
        """`listed` is the table of the machines."""
        quantities = {
            row: order.job.quantity
            for order, route in zip(self.orders, self.routes, strict=True)
            if "total" in self._steps.columns or "time 2" in self._steps.columns
            for rows in route.values()
            for row in rows
            if self._steps.cells("job")[row] is not None or self.table is self._steps
        }
        self.operations = operations = Operations(
            self._steps,
            machines,
            listed,
            teams,
            tools,
            self._clock,
            self._read_after,
            self._routes.headings,
            quantities,
        )
        self._refuse_if_too_many()
        after = [] if self.table is self._steps else self.table.values("after", self._read_after, ())
        links = 0
        for order, route in zip(self.orders, self.routes, strict=True):
            job = order.job
            job.operations = [operations.operation(rows, job) for rows in route.values()]
            if after and after[order.rows[0]] and job.operations:
                job.operations[0].after = list(
                    dict.fromkeys([*job.operations[0].after, *after[order.rows[0]]])
                )
            if (links := links + sum([len(step.after) for step in job.operations])) > limits.MAX_LINKS:
                self.table.fault(
                    order.rows[0], "after", f"{too_many(links, limits.MAX_LINKS, 'links')}; list fewer"
                )
                self.table.findings.raise_any()
        add_shelf_lives(self._steps, self.table, self.orders, self.routes, self._clock)
        progress.add_numbers(self._steps, self.orders, self.routes)
        progress.add_progress(self._steps, self.table, self.orders, self.routes)

    def recipe_for(self, product: str, job: Job) -> list[Operation] | None:
        if len(matches := Names("product", self._recipes).matches(product)) != 1:
            return None
        job.family = job.family or matches[0]
        route = self._routes.route(self._recipes[matches[0]])
        return give_steps(Order(job, product, []), route, self._steps, self.operations, self._clock)

    def _refuse_if_too_many(self) -> None:
        """Recipes and lists make many steps of a few cells, so they are counted before any is made."""
        operations, table = self.operations, self._steps
        sizes = [
            len(machines) * (len(teams) or 1)
            for machines, teams in zip(operations.machines, operations.teams, strict=True)
        ]
        distinct = {id(route): route for route in self.routes}
        of_route = {
            key: sum([sizes[row] for rows in route.values() for row in rows])
            for key, route in distinct.items()
        }
        for count, limit, things in (
            (
                sum(of_route[id(route)] for route in self.routes),
                limits.MAX_ELIGIBLE_PAIRS,
                "eligible pairs of an operation and a machine",
            ),
            (sum(map(len, self.routes)), limits.MAX_OPERATIONS, "operations"),
        ):
            if count > limit:
                fault = f"{too_many(count, limit, things)}; list fewer machines, or plan fewer jobs at a time"
                table.fault(sizes.index(max(sizes)), "machine", fault)
                table.findings.raise_any()


def give_steps(
    order: Order, route: Route, table: InstanceTable, operations: Operations, clock: TableClock
) -> list[Operation]:
    """To one order that is read apart from its steps' table."""
    order.job.operations = steps = [operations.operation(rows, order.job) for rows in route.values()]
    add_shelf_lives(table, table, [Order(order.job, order.product, [])], [route], clock)
    progress.add_numbers(table, [order], [route])
    return steps


def _by_spelling(groups: Iterable[tuple[str, list[int]]]) -> dict[str, list[int]]:
    """Names that differ only in case or spaces are one, in its first spelling."""
    spellings: dict[str, str] = {}
    merged: dict[str, list[int]] = {}
    for name, rows in sorted(groups, key=lambda group: group[1][0]):
        first = spellings.setdefault(loose(name), name)
        merged[first] = sorted(merged[first] + rows) if first in merged else rows
    return merged
