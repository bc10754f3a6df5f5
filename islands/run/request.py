"""Opening a run, new or resumed: everything that can be refused is refused here, before the search."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from islands import formats
from islands.cluster.connection import caller_has_ray, check_address
from islands.control.listener import Listener
from islands.control.machine import is_posix, most_islands
from islands.formats import json_instance
from islands.formats.config import source_name
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.objective import objective_text
from islands.model.schedule import Schedule, schedule_of
from islands.replanning.baseline import Baseline
from islands.run.options import Options
from islands.storage.lease import holding
from islands.storage.manifest import Manifest
from islands.storage.run_directory import INSTANCE, RunDirectory, sha256
from islands.storage.store import LocalStore, Location, as_bad_input


@dataclass(kw_only=True)
class RunRequest:
    """With `from_now`, the manifest's budget is in addition to what the run has already spent."""

    instance: Instance
    manifest: Manifest
    address: str | None
    config_name: str = "the configuration"
    start_from: Schedule | None = None
    baseline: Baseline | None = None
    directory: RunDirectory | None = None
    from_now: bool = False

    def kept_files(self) -> list[Path]:
        """The run directory's own, which no output may replace."""
        store = self.directory.store if self.directory else None
        return [store.folder / INSTANCE] if isinstance(store, LocalStore) else []


@contextlib.contextmanager
def new_request(instance: Instance, options: Options, listener: Listener) -> Iterator[RunRequest]:
    """`instance` is valid. A run of it in `options.run_dir` is continued."""
    manifest = options.manifest(instance)
    check_machines(manifest, options.address)
    start = options.start_from
    if isinstance(start, str | os.PathLike):
        start = formats.read_schedule(start, instance)
    elif start is not None:
        start = schedule_of(start)
    request = RunRequest(instance=instance, manifest=manifest, address=options.address, start_from=start)
    request.config_name, request.baseline = source_name(options.config), options.baseline
    if options.run_dir is None:
        yield request
        return
    request.directory = directory = RunDirectory(options.run_dir)
    with holding(directory.store, directory.lease, listener.announce):
        with as_bad_input(directory.store):
            request.manifest = _move_in(directory, request, listener)
        yield request


@contextlib.contextmanager
def resumed_request(run_dir: Location, options: Options, listener: Listener) -> Iterator[RunRequest]:
    directory = RunDirectory(run_dir)
    with as_bad_input(directory.store):
        directory.require_manifest(lambda _warning: None)  # a mistyped name must not make a folder
    with holding(directory.store, directory.lease, listener.announce):
        with as_bad_input(directory.store):
            manifest = directory.require_manifest(listener.warn)
            instance, baseline = directory.read_instance(manifest), directory.read_baseline(manifest)
        manifest = replace(manifest, islands=options.islands or manifest.islands)
        from_now = bool(options.seconds or options.epochs)
        if from_now:
            manifest = replace(manifest, time_limit=options.seconds, epochs=options.epochs)
        check_machines(manifest, options.address)
        yield RunRequest(
            instance=instance,
            manifest=manifest,
            address=options.address,
            baseline=baseline,
            directory=directory,
            from_now=from_now,
        )


def _move_in(directory: RunDirectory, request: RunRequest, listener: Listener) -> Manifest:
    instance, asked = request.instance, request.manifest
    encoded = json_instance.encode(instance)
    stored = directory.read_manifest(listener.warn)
    if stored is None:
        directory.check_unused(encoded)
        directory.write_instance(encoded)
        asked = replace(asked, baseline_sha256=directory.keep_baseline(request.baseline, None))
        manifest = replace(asked, instance_sha256=sha256(encoded))
        directory.write_manifest(manifest)
        return manifest
    directory.check_instance(stored, instance, encoded)
    searched = bool(directory.checkpoint_numbers())
    baseline = directory.keep_baseline(request.baseline, stored if searched else None)
    if not searched:  # it was refused or killed before that
        return replace(asked, instance_sha256=stored.instance_sha256, baseline_sha256=baseline)
    if stored.objective != asked.objective:
        begun, wanted = objective_text(stored.objective), objective_text(asked.objective)
        raise InputError(f"{directory.name}: its run minimises {begun}, not {wanted}; use a new folder")
    if (stored.seed, stored.recipes, stored.config.recipes) != (
        asked.seed,
        asked.recipes,
        asked.config.recipes,
    ):
        listener.warn(f"the run in {directory.name} goes on with the seed and recipes that it began with")
    config = replace(asked.config, recipes=stored.config.recipes)
    if stored.warnings != asked.warnings:  # the file was mended, or spoilt, without changing the instance
        stored = replace(stored, warnings=asked.warnings)
        directory.write_manifest(stored)
    return replace(
        stored,
        time_limit=asked.time_limit,
        epochs=asked.epochs,
        patience=asked.patience,
        islands=asked.islands,
        config=config,
    )


def check_machines(manifest: Manifest, address: str | None) -> None:
    if address is not None and not is_posix():
        raise InputError(f"--address {address}: a cluster is joined from Linux or macOS; here, leave it out")
    if address is not None:
        check_address(address)
    elif not caller_has_ray() and (manifest.islands or 1) > most_islands():
        raise InputError(
            f"{manifest.islands} islands do not fit in this machine's memory: ask for at most "
            f"{most_islands()} with --islands, or join a cluster with --address"
        )
