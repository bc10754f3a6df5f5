"""A scenario's new orders, and its changes to those that there are."""

from collections.abc import Mapping
from dataclasses import replace

from islands.formats.reading import Book
from islands.formats.tables.cells.clock import TableClock
from islands.formats.tables.cells.names import Names
from islands.formats.tables.instance.instance_table import InstanceTable, says_none
from islands.formats.tables.instance.operations import Operations
from islands.formats.tables.instance.orders import Order, read_orders
from islands.formats.tables.instance.resources import Teams
from islands.formats.tables.instance.routes import Routes
from islands.formats.tables.instance.shelf_life import add_shelf_lives
from islands.formats.tables.instance.tools import Tools
from islands.formats.tables.instance.work import give_steps
from islands.formats.tables.workbooks.sheet import Cell
from islands.model.instance import Instance, Job, Operation
from islands.model.shop.progress import number_of
from islands.model.validation.faults import shown, suggestion

_KEYS = ("family", "quantity", "lot_size", "release", "due", "weight", "early_weight")
_UNREAD = ("done", "last_done", "next_step")


class JobChanges:
    """`jobs` are the instance's afterwards, the new ones last."""

    def __init__(
        self,
        base: Instance,
        book: Book | None,
        tables: Mapping[str, InstanceTable],
        clock: TableClock,
        only_new: bool,
    ) -> None:
        self._base, self._book, self._clock, self._steps = base, book, clock, tables["operations"]
        self._table = table = tables["jobs"] or tables["operations"]
        self._jobs, self._routes = {job.id: job for job in base.jobs}, Routes(self._steps)
        self._known, self._places = Names("job", self._jobs), dict[str, str]()
        self.removed: set[str] = set()
        for column in _UNREAD:
            table.leave_unread(column, "it takes a whole instance to say what is done")
        groups = self._routes.by_job if table is self._steps else None
        orders = read_orders(table, clock, groups, self._jobs)
        if not table.has("job"):
            self._rename_new(orders)
        self._names = Names("job", [*self._jobs, *(order.job.id for order in orders)])
        tools = Tools(base.tools, self._steps)
        self._operations = Operations(
            self._steps,
            base.machines,
            table.emptied(),
            Teams.known(base.teams),
            tools,
            clock,
            self._read_after,
            self._routes.headings,
            {},
        )
        after = [()] * len(table) if table is self._steps else table.values("after", self._read_after, ())
        if not only_new:
            self._change_steps()
        for order in orders:
            self._take(order, only_new, after[order.rows[0]])
        self.tools = tools.tools
        self.jobs = [self._without_removed(job) for job in self._jobs.values() if job.id not in self.removed]

    def place_of(self, job: Job) -> str | None:
        return self._places.get(job.id)

    def _rename_new(self, orders: list[Order]) -> None:
        """Orders that have no name take their product's, which a job may have too."""
        for order in orders:
            while self._known.matches(order.job.id):
                order.job.id += " (new)"

    def _read_after(self, cell: Cell) -> tuple[str, ...]:
        return () if says_none(cell) else self._names.read_list(cell, means_all=True)

    def _take(self, order: Order, only_new: bool, after: tuple[str, ...]) -> None:
        table, job, row = self._table, order.job, order.rows[0]
        known = next(iter(self._known.matches(job.id)), None)
        if known and only_new:
            table.fault(
                row, "job", f"the instance has a job {shown(known)} already; give the order a new name"
            )
        elif (known or job.id) in self._places:
            table.fault(row, "job", "another row has this job too; keep one")
        elif not job.quantity:
            self.removed |= {known} if known else set()
        elif known:
            self._jobs[known] = self._changed(self._jobs[known], order)
        elif self._give_steps(order):
            add_shelf_lives(self._steps, table, [order], [{}], self._clock)
            self._jobs[job.id] = job
        name = known or job.id
        self._places[name] = table.place(row)
        if after and name in self._jobs:
            first, *rest = self._jobs[name].operations
            first = replace(first, after=list(dict.fromkeys([*first.after, *after])))
            self._jobs[name] = replace(self._jobs[name], operations=[first, *rest])

    def _changed(self, job: Job, order: Order) -> Job:
        table = self._table
        keys = (key for key in _KEYS if key != "family" or table is not self._steps)
        stated = {
            key: getattr(order.job, key)
            for key in keys
            if any(table.cells(key)[row] is not None for row in order.rows)
        }
        if table.row_numbers[order.rows[0]] in table.left_empty.get("due", ()):
            stated["due"] = None
        return replace(job, labels={**job.labels, **order.job.labels}, **stated)

    def _change_steps(self) -> None:
        """Rows replace the steps that have their numbers, and the others are added."""
        by_product = Names("product", self._routes.by_product)
        own = {
            known: rows for name, rows in self._routes.by_job.items() for known in self._known.matches(name)
        }
        for job in self._base.jobs if self._steps else ():
            products = by_product.matches(job.family or job.id)
            if rows := own.get(job.id) or (products and self._routes.by_product[products[0]]):
                steps = {number_of(job, at): step for at, step in enumerate(job.operations, 1)}
                for number, its_rows in self._routes.route(rows, is_whole=False).items():
                    step, old = self._operations.operation(its_rows, job), steps.get(number)
                    stated = [
                        key
                        for key in self._steps.columns
                        if hasattr(step, key) and self._steps.cells(key)[its_rows[0]] is not None
                    ]
                    if old:
                        step = replace(
                            old,
                            times=step.times,
                            **{key: getattr(step, key) for key in stated if key != "done"},
                        )
                    elif job.operations[0].number is not None:
                        step.number = number
                    steps[number] = step
                self._jobs[job.id] = replace(job, operations=[step for _, step in sorted(steps.items())])

    def _give_steps(self, order: Order) -> bool:
        """From the scenario's own, from the recipe book, or from a job like it."""
        job, product = order.job, order.product or order.job.id
        for name, listed in (
            (job.id, self._routes.by_job),
            (product, self._routes.by_product),
            (product, self._routes.by_job),
        ):
            if matches := Names("job", listed).matches(name):
                job.family = job.family or order.product
                give_steps(
                    order, self._routes.route(listed[matches[0]]), self._steps, self._operations, self._clock
                )
                return True
        if self._book and self._book.steps_of(product, job):
            return True
        like = self._job_like(product, order)
        if like:
            job.operations = [replace(step, done=0, not_before=0) for step in like.operations]
            job.family, job.lot_size = job.family or like.family or like.id, job.lot_size or like.lot_size
        return like is not None

    def _job_like(self, product: str, order: Order) -> Job | None:
        if matches := self._known.matches(product):
            return self._jobs[matches[0]]
        families = Names("product", {job.family for job in self._base.jobs if job.family})
        alike = [job for job in self._base.jobs if job.family in families.matches(product)]
        column, row = "product" if order.product else "job", order.rows[0]
        if not alike:
            names = [*self._jobs, *filter(None, (job.family for job in self._base.jobs))]
            mend = "name a product or a job like it under product, or give its steps in a table of operations"
            self._table.fault(
                row, column, f"no steps are known for {shown(product)}; {suggestion(product, names, mend)}"
            )
        elif any(_route(job) != _route(alike[0]) for job in alike):
            mend = f"name the one that it is like, such as {shown(alike[0].id)}"
            self._table.fault(row, column, f"the jobs of {shown(product)} differ in their steps; {mend}")
        else:
            return alike[0]
        return None

    def _without_removed(self, job: Job) -> Job:
        if not self.removed or all(self.removed.isdisjoint(step.after) for step in job.operations):
            return job
        steps = [
            replace(step, after=[name for name in step.after if name not in self.removed])
            for step in job.operations
        ]
        return replace(job, operations=steps)


def _route(job: Job) -> list[Operation]:
    return [replace(step, done=0, not_before=0) for step in job.operations]
