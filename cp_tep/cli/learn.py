"""`learn`: evasion from the results of earlier months."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.imports import TARGET_HELP, Force, Language, protect, write_month
from cp_tep.cli.options import output_option
from cp_tep.cli.terminal import figure, say, say_table

if TYPE_CHECKING:
    from cp_tep.learning.evasion import EvasionEstimate

commands = typer.Typer()

_DRAW_HELP = "Write a draw from the posterior with this seed, so that plans explore."


@commands.command()
def learn(
    months: Annotated[
        list[Path], typer.Argument(metavar="MONTH...", help="Recorded months with results.")
    ],
    into: Annotated[Path, typer.Option(metavar="INSTANCE", help="The month to plan.")],
    output: Annotated[Path, output_option("FILE", TARGET_HELP)],
    half_life: Annotated[
        float, typer.Option(min=1, metavar="MONTHS", help="The age at which a result counts half.")
    ] = 6,
    draw: Annotated[int | None, typer.Option(min=0, metavar="SEED", help=_DRAW_HELP)] = None,
    language: Language = None,
    force: Force = False,
) -> None:
    """Estimate how often each section's trucks evade, from the trucks checked and caught."""
    from cp_tep.files.documents import ensure_instance_writable, read_instance
    from cp_tep.learning.evasion import learn

    ensure_instance_writable(output, [*months, into])
    protect(output, force)
    learnt = learn(map(read_instance, months), read_instance(into), half_life=half_life, draw=draw)
    say(f"The pooled hit rate is {learnt.pooled_rate:.2%}, and evasion is relative to it.", "")
    _say_estimates("Section", learnt.sections, draw is not None)
    if learnt.times:
        say("", "The time of day multiplies each section's value:")
        _say_estimates("Hours", learnt.times, draw is not None)
    else:
        say("", "The results do not show that the time of day matters.")
    say("Inspectors pick suspicious trucks, so a hit rate is not the share of all that evade.")
    write_month(learnt.instance, output, language, into)


def _say_estimates(title: str, estimates: Sequence[EvasionEstimate], drawn: bool) -> None:
    titles = [title, "Checked", "Caught", "Evasion", "90 % interval", *["Drawn"] * drawn]
    rows = [
        [
            each.name,
            figure(each.checked),
            figure(each.caught),
            f"{each.evasion:.2f}",
            f"{each.low:.2f} to {each.high:.2f}",
            *[f"{each.written:.2f}"] * drawn,
        ]
        for each in estimates
    ]
    say_table([titles, *rows])
