"""Building a run's first record: from a checkpoint if there is one, or else from a first schedule."""

from msgspec.structs import replace

from decode.problem import Problem, operation_count
from islands.cluster.connection import caller_has_ray
from islands.control.context import RunContext
from islands.control.machine import default_islands
from islands.engines.elite import Elite
from islands.engines.recipes.catalogue import choose_recipes
from islands.engines.recipes.recipe import Recipe
from islands.engines.starts.first import first_elite
from islands.engines.starts.unlocking import unlocked
from islands.engines.starts.warm_start import adopt, from_old_plan
from islands.formats import json_schedule
from islands.migration.coordinator import event_of
from islands.migration.messages import Migrants, Reply, SavedCoordinator, SavedRun, SearchSettings
from islands.model.arrays import build_problem
from islands.model.errors import InputError
from islands.run.request import RunRequest
from islands.run.state import Run
from islands.storage.manifest import UNFINISHED, Ending, Manifest
from islands.storage.run_directory import BEST, RunDirectory
from islands.storage.store import as_bad_input


class Preparation:
    """`ending` is set if the run had already finished. `mended` says how a given schedule was changed."""

    def __init__(self, request: RunRequest, bound: int, context: RunContext) -> None:
        self._request, self._context = request, context
        self._on_cluster = request.address is not None or caller_has_ray()
        self.ending: Ending | None = None
        self.mended: list[str] = []
        problem = _problem(request)
        context.compile(problem)
        starts: list[Elite] = []
        if baseline := request.baseline:
            keeps_turns = baseline.keeps_turns and baseline.change_cost > 0
            problem, starts = from_old_plan(request.instance, problem, baseline.previous, keeps_turns)
        recipes = choose_recipes(
            problem, request.manifest.recipes, request.manifest.config.recipes, request.config_name
        )
        saved = self._load(request.directory) if request.directory else None
        self.resumed = saved is not None
        self._has_epochs = bool(saved and saved.epochs)
        candidates = ([] if self.resumed else starts) + self._candidates(problem)
        count = self._count(recipes, saved, operation_count(problem))
        if saved is None:
            best = min(candidates or [first_elite(problem)], key=lambda elite: elite.score)
            saved = _first_record(unlocked(request.instance, problem, best), count, context.clock.now())
        self.seconds = saved.seconds
        manifest = request.manifest
        settings = SearchSettings(manifest.seed, recipes, manifest.config, manifest.epochs is not None)
        self.run = Run(problem, settings, request.manifest, saved, bound, context)
        improved = [self.run.keep(elite) for elite in candidates]
        if not self.ending:
            self._fit(count, any(improved))

    @property
    def fills_cluster(self) -> bool:
        """Whether the number of islands is to follow a cluster's CPUs."""
        manifest = self._request.manifest
        return self._on_cluster and not manifest.islands and not (manifest.epochs and self._has_epochs)

    def _load(self, directory: RunDirectory) -> SavedRun | None:
        request, listener = self._request, self._context.listener
        with as_bad_input(directory.store):
            checkpoint = directory.read_checkpoint(listener.warn)
            if checkpoint and request.from_now:
                request.manifest = _extended(request.manifest, checkpoint.run)
            if checkpoint and checkpoint.ending not in UNFINISHED:
                final = checkpoint.ending in ("optimal", "recipes")
                if final or not _asks_for_more(request.manifest, checkpoint.manifest):
                    self.ending = checkpoint.ending
            if not self.ending:
                directory.remove_drafts()
                directory.write_manifest(request.manifest)
        if checkpoint is None:
            return None
        self._context.clock.add(checkpoint.run.seconds)
        return checkpoint.run

    def _candidates(self, problem: Problem) -> list[Elite]:
        """Schedules from outside the checkpoint that the run must not fall behind."""
        request, directory = self._request, self._request.directory
        elites = []
        if request.start_from:
            elite, self.mended = adopt(request.instance, problem, request.start_from)
            elites.append(elite)
        # Epochs that are done again lead to the same best by themselves, if nothing is put in their way.
        if (
            directory
            and directory.skipped_a_checkpoint
            and not (request.manifest.epochs and directory.has_checkpoint)
        ):
            try:
                schedule = json_schedule.decode(directory.store.read(BEST) or b"", f"{directory.name}/{BEST}")
                elites.append(adopt(request.instance, problem, schedule)[0])
            except (InputError, OSError) as error:
                self._context.listener.warn(f"the best schedule so far cannot be used either: {error}")
        return elites

    def _count(self, recipes: list[Recipe], saved: SavedRun | None, operations: int) -> int:
        manifest = self._request.manifest
        if manifest.islands:
            return manifest.islands
        if saved and manifest.epochs:
            return saved.count
        named = len(recipes) if manifest.recipes or manifest.config.recipes else 1
        return max(named, 1 if self._on_cluster else default_islands(operations))

    def _fit(self, count: int, improved: bool) -> None:
        """Fit a resumed run to its new number of islands."""
        run = self.run
        if count != run.count or improved or not run.manifest.epochs:
            run.replies = {}
        # The best may have been on an island that is gone, or on none.
        if self.resumed and (count < run.count or improved):
            run.replies[0] = Reply(migrants=[(0, run.packed_best().batch)])
        run.count = count


def _problem(request: RunRequest) -> Problem:
    objective, baseline = request.manifest.objective, request.baseline
    if baseline is None:
        return build_problem(request.instance, objective)
    return build_problem(request.instance, objective, baseline.previous, baseline.change_cost)


def _first_record(best: Elite, count: int, now: float) -> SavedRun:
    coordinator = SavedCoordinator(best.score, history=[event_of(best, 0, now)])
    return SavedRun(Migrants.of(best), coordinator, {}, {}, count, epochs=0, seconds=now)


def _extended(manifest: Manifest, spent: SavedRun) -> Manifest:
    time_limit = manifest.time_limit and manifest.time_limit + spent.seconds
    return replace(manifest, time_limit=time_limit, epochs=manifest.epochs and manifest.epochs + spent.epochs)


def _asks_for_more(asked: Manifest, done: Manifest) -> bool:
    """Whether a limit that the finished run had is now higher, or gone."""
    limits = (asked.time_limit, done.time_limit), (asked.epochs, done.epochs), (asked.patience, done.patience)
    return any(old is not None and (new is None or new > old) for new, old in limits)
