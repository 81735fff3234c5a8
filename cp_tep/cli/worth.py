"""`worth`: what another group would gain, what each limit costs, and the staffing curve."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from cp_tep.cli import options
from cp_tep.cli.check import Language
from cp_tep.cli.interrupts import stop_on_signals
from cp_tep.cli.running import (
    EXIT_BROKEN,
    EXIT_NO_PLAN,
    batch_display,
    progress_display,
    seconds_left,
)
from cp_tep.cli.terminal import say, say_json, say_table, tell
from cp_tep.errors import InputError, quote
from cp_tep.language import _, number, percent, speaking
from cp_tep.runtime.budget import DEFAULT_SECONDS

if TYPE_CHECKING:
    from cp_tep.model import Instance
    from cp_tep.planning.worth import LimitLoss, Worth
    from cp_tep.studies.curve import StaffingCurve

commands = typer.Typer()

_LIMITS_SHOWN = 20


@commands.command()
def worth(
    instance: options.InstancePath,
    plan: Annotated[
        Path | None, typer.Argument(metavar="[PLAN]", help="A plan to start from.")
    ] = None,
    hires: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Curve: where should N more people go?")
    ] = None,
    share: Annotated[
        str | None,
        typer.Option(metavar="PERCENT", help="Curve: how many people for 85% of the toll, say?"),
    ] = None,
    output: Annotated[
        Path | None, options.output_option("FOLDER", "For the curve. Default: NAME-staffing.")
    ] = None,
    time_limit: Annotated[
        float | None, options.time_option("For the whole command (default: 60; a curve 280).")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    language: Language = "en",
    seed: options.Seed = 0,
    workers: options.Workers = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Estimate the gain from one more group and the loss from each limit, or a staffing curve."""
    from cp_tep.files.documents import read_instance, read_plan
    from cp_tep.files.endings import file_stem
    from cp_tep.planning.published import fitted

    wants_curve = hires is not None or share is not None
    if not wants_curve and (output or jobs or scheduler):
        raise InputError("-o, --jobs and --scheduler are for a curve; add --hires or --share")
    with speaking(language):
        goal = None if share is None else _share(share)
        month = read_instance(instance)
        start = fitted(month, read_plan(plan), plan) if plan else None
        if wants_curve:
            from cp_tep.studies import staffing

            folder = output or Path(f"{file_stem(month.name)}-staffing")
            with stop_on_signals() as stop, batch_display() as show_job:
                curve = staffing.staffing_curve(
                    month, start, folder, hires=hires, share=goal,
                    time_limit=seconds_left(time_limit or staffing.DEFAULT_SECONDS) or 1e-3,
                    seed=seed, workers=workers, jobs=jobs, scheduler=scheduler,
                    on_progress=show_job, stop=stop,
                )  # fmt: skip
            _say_curve(month, curve, folder, as_json)
        else:
            from cp_tep.planning.worth import worth

            limit = time_limit or DEFAULT_SECONDS
            with stop_on_signals() as stop, progress_display(limit) as show:
                found = worth(
                    month, start, time_limit=seconds_left(limit), seed=seed, workers=workers,
                    on_progress=show, stop=stop,
                )  # fmt: skip
            _say_worth(month, found, as_json)


def _share(text: str) -> float:
    """`85%`, `85` and `0.85` are the same. A bare 1 could be either, so it needs its sign."""
    figure = text.strip().removesuffix("%")
    with suppress(ValueError):
        value, signed = float(figure.replace(",", ".")), figure != text.strip()
        if 0 < value <= 100 and (signed or value != 1):
            return value / 100 if signed or value > 1 else value
    raise InputError(_("--share {text} is no share of the toll; write 85%", text=quote(text)))


def _no_plan(month: Instance, infeasible: bool) -> NoReturn:
    if infeasible:
        tell(_("{month} is infeasible; cp-tep solve says why.", month=month.name))
        raise typer.Exit(EXIT_BROKEN)
    tell(_("No legal plan was found to compare with; raise -t, or give a plan."))
    raise typer.Exit(EXIT_NO_PLAN)


def _say_curve(month: Instance, curve: StaffingCurve, folder: Path, as_json: bool) -> None:
    from cp_tep.studies.curve import PAGE, caveats, point_rows, site_rows, verdict

    if as_json:
        say_json(curve.to_dict())
    if not curve.points:
        _no_plan(month, curve.infeasible)
    if not as_json:
        say_table(point_rows(curve))
        say("", *verdict(curve), "")
        if rows := site_rows(curve):
            say_table(rows)
            say()
        say(*caveats(curve), _("Wrote the table and the plot: {page}", page=folder / PAGE))
    if curve.reason:
        tell(_("The curve is unfinished: {reason}.", reason=curve.reason))
    if curve.answer is None:
        raise typer.Exit(EXIT_NO_PLAN)


def _say_worth(month: Instance, found: Worth, as_json: bool) -> None:
    if as_json:
        say_json(found.to_dict())
    if found.status != "feasible":
        _no_plan(month, found.status == "infeasible")
    if not as_json:
        text = _("Every gain is an estimate, against a plan of objective {objective}.")
        say(text.format(objective=number(found.objective)))
        if month.deterrence:
            say(_("The toll secured rests on the curve of who pays, which is an assumption."))
        _say_groups(found)
        _say_limits(found)


def _say_groups(found: Worth) -> None:
    say()
    rows = [(_("one more group like"), _("inspectors"), _("gain"), "")]
    for row in found.groups:
        share = None if row.gain is None else row.gain / max(1, abs(found.objective or 0))
        rows.append((row.like, str(row.inspectors), number(row.gain), percent(share, 2)))
    say_table(rows)
    if any(row.gain is None for row in found.groups):
        say(_("A dash means that no plan with that group was found in time; raise -t."))


def _say_limits(found: Worth) -> None:
    costly = [row for row in found.limits if row.gain]
    if costly:
        say()
        header = _("limit"), _("of"), _("estimated from"), _("now"), _("eased by"), _("gain")
        say_table([header, *map(_limit_row, costly[:_LIMITS_SHOWN])], left=3)
    others = {
        _("{n} cost less than those above"): len(costly[_LIMITS_SHOWN:]),
        _("{n} cost nothing"): sum(row.gain == 0 for row in found.limits),
        _("{n} were not reached in time (raise -t)"): sum(row.gain is None for row in found.limits),
    }
    if counts := ", ".join(text.format(n=count) for text, count in others.items() if count):
        say(
            "",
            _(
                "Of {n} limits, {counts}; --json lists them all.",
                n=len(found.limits),
                counts=counts,
            ),
        )


def _limit_row(row: LimitLoss) -> tuple[str, ...]:
    from cp_tep.planning.phrases import owner_text

    steps = {"hours": f"{number(row.step, 2)} h", "duties": _("1 duty"), "count": number(row.step)}
    source = _("its price") if row.source == "price" else _("solving again")
    names = row.entry.field, owner_text(row.entry), source
    return *names, number(row.value, 4), steps[row.unit], number(row.gain)
