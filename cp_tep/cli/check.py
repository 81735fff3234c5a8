"""`check`: the rules that a plan breaks, its score and its blind spots."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import InstancePath, PlanPath
from cp_tep.cli.running import EXIT_BROKEN
from cp_tep.cli.terminal import say, say_json, say_paragraph, say_table, tell
from cp_tep.language import LANGUAGES, _, number, speaking

if TYPE_CHECKING:
    from cp_tep.checker import Verdict
    from cp_tep.report.review import Review
    from cp_tep.report.tables import TextTable

commands = typer.Typer()

Language = Annotated[str, typer.Option(metavar="|".join(LANGUAGES), help="English or German.")]
_LONGEST_TABLE = 60


@commands.command()
def check(
    instance: InstancePath,
    plan: PlanPath,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    language: Language = "en",
) -> None:
    """List a plan's broken rules, score and blind spots. Exits 1 if it breaks a rule."""
    from cp_tep.files.documents import read_instance, read_plan
    from cp_tep.report.review import Review

    with speaking(language):
        month = read_instance(instance)
        review = Review(month, read_plan(plan, month))
        for warning in review.verdict.warnings:
            tell(_("warning: {text}", text=warning))
        if as_json:
            say_json(_as_data(review))
        else:
            _say_verdict(review.verdict)
            _say_blind_spots(review)
    if not review.verdict.legal:
        raise typer.Exit(EXIT_BROKEN)


def score_rows(verdict: Verdict) -> list[tuple[str, str]]:
    """The profit, the cost with each term that is not 0, and the objective."""
    from cp_tep.report.review import cost_name

    terms = [(f"  {cost_name(term)}", cost) for term, cost in verdict.costs.items() if cost]
    rows = [(_("profit"), verdict.profit), (_("cost"), verdict.cost), *terms]
    return [(name, number(value)) for name, value in [*rows, (_("objective"), verdict.objective)]]


def _say_verdict(verdict: Verdict) -> None:
    if verdict.legal:
        say(_("The plan is legal."))
    else:
        say(_("The plan is not legal ({count} found):", count=len(verdict.violations)))
    for violation in verdict.violations:
        say(f"  {violation}")
    say()
    say_table(score_rows(verdict))


def _say_blind_spots(review: Review) -> None:
    from cp_tep.report import blind_spots

    spots = review.blind_spots
    say()
    say_table(blind_spots.figures(spots))
    if spots.toll:
        say_paragraph(review.caveat)
        _say_titled(blind_spots.risk_map(spots.toll), stacked=True)
    for table in blind_spots.tables(spots):
        _say_titled(table)


def _say_titled(table: TextTable, stacked: bool = False) -> None:
    """`stacked` headings have their last word on a second line."""
    headings = [table.headings]
    if stacked:
        pairs = (heading.rpartition(" ")[::2] for heading in table.headings)
        headings = list(zip(*pairs, strict=True))
    say()
    say_paragraph(f"{table.title}. {table.hint}")
    say_table([*headings, *table.rows[:_LONGEST_TABLE]], table.left)
    if len(table.rows) > _LONGEST_TABLE:
        say(_("The report and --json have all {count} rows.", count=number(len(table.rows))))


def _as_data(review: Review) -> dict[str, object]:
    from cp_tep.report import blind_spots

    verdict = review.verdict
    return {
        "violations": [str(violation) for violation in verdict.violations],
        "warnings": [str(warning) for warning in verdict.warnings],
        "profit": verdict.profit,
        "cost": verdict.cost,
        "objective": verdict.objective,
        "costs": dict(verdict.costs),
        "blind_spots": blind_spots.as_data(review.blind_spots, review.caveat),
    }
