"""The folder of a sweep: a plan for each point, the table and the plot."""

from __future__ import annotations

from pathlib import Path

from cp_tep.files.csv_text import format_csv
from cp_tep.files.documents import read_plan
from cp_tep.model import Instance
from cp_tep.report.charts import Series, xy_chart
from cp_tep.report.page import number, percent, render
from cp_tep.runtime.progress import lowest
from cp_tep.studies.folder import Folder, FolderSettings
from cp_tep.studies.front import Front, FrontPoint, Sweep
from cp_tep.studies.naming import fingerprint

TABLE, PLOT, PAGE = "pareto.csv", "pareto.svg", "pareto.html"

_TEMPLATE = Path(__file__).with_name("front.html")
_COLUMNS = "rotations", "forward", "backward", "profit", "loss", "weight"
_PLAN_COLUMNS = "cost", "objective", "bound", "gap"


def plan_file(point: FrontPoint) -> str:
    return f"rotations-{point.rotations}.plan.json"


def profit_name(instance: Instance) -> str:
    return "trucks" if instance.deterrence is None else "toll secured"


class FrontFiles:
    """Keeps `folder` in step with `sweep`, which begins with what an earlier run left there."""

    def __init__(self, folder: Folder, sweep: Sweep) -> None:
        self._folder, self._sweep = folder, sweep
        self._fingerprint = fingerprint(sweep.instance)
        plans = sorted(path.name for path in folder.path.glob("rotations-*.plan.json"))
        folder.claim(TABLE, PLOT, PAGE, *plans)
        if folder.ledger.settings.fingerprint == self._fingerprint:
            self._resume(plans)
        else:
            for name in (*plans, TABLE, PLOT, PAGE):
                folder.set_aside(name)
            folder.settle(FolderSettings())

    def save(self) -> None:
        folder, sweep, front = self._folder, self._sweep, self._sweep.front()
        earlier = folder.ledger.settings
        weights = {plan_file(point): point.weight for point in front.points}
        # A weight counts as finished only once its plans are on the disk.
        self._settle(earlier.weights | weights, earlier.seconds)
        for point in front.points:
            folder.write_json(plan_file(point), point.plan.to_dict())
        for name in earlier.weights.keys() - weights.keys():
            folder.remove(name)
        self._settle(weights, tuple(sweep.seconds.items()))
        folder.save()
        if front.points:
            self._write_reports(front)

    def _settle(self, weights: dict[str, float], seconds: tuple[tuple[float, float], ...]) -> None:
        settings = FolderSettings(fingerprint=self._fingerprint, weights=weights, seconds=seconds)
        self._folder.settle(settings)

    def _resume(self, plans: list[str]) -> None:
        sweep, settings = self._sweep, self._folder.ledger.settings
        for name in plans:
            plan = read_plan(self._folder.path / name, sweep.instance)
            sweep.bound = lowest(sweep.bound, plan.bound)
            sweep.add(settings.weights.get(name, 0.0), plan)
        if settings.weights.keys() <= set(plans):
            sweep.seconds = dict(settings.seconds)

    def _write_reports(self, front: Front) -> None:
        rows = [
            [getattr(point, key) for key in _COLUMNS]
            + [getattr(point.plan, key) for key in _PLAN_COLUMNS]
            + [plan_file(point)]
            for point in front.points
        ]
        self._folder.write(TABLE, format_csv([[*_COLUMNS, *_PLAN_COLUMNS, "plan"], *rows]))
        instance = self._sweep.instance
        profit = profit_name(instance)
        series = Series(
            "non-dominated plans",
            [(point.rotations, point.profit) for point in front.points],
            labels=[
                f"{p.rotations} rotations, {number(p.profit)} {profit}, loss {percent(p.loss, 2)}"
                for p in front.points
            ],
        )
        plot = xy_chart([series], x_label="rotations", y_label=f"profit ({profit})")
        self._folder.write(PLOT, plot)
        page = render(
            _TEMPLATE,
            title=f"{instance.name}: {profit} against rotations",
            front=front,
            plot=plot,
            plan_file=plan_file,
            profit=profit,
            deters=instance.deterrence is not None,
        )
        self._folder.write(PAGE, page)
