"""`compare`: months side by side, each with its own plan.

The best plan of a month scores between its plan's objective z and its bound b. So the best plans of
two scenarios differ by z2 - b1 at least and by b2 - z1 at most, and a difference z2 - z1 that is no
larger than either gap b - z says little about the scenarios.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath, ensure_writable, write_atomically
from cp_tep.files.endings import ending
from cp_tep.language import _, date_text, speaking
from cp_tep.model import Instance, Plan
from cp_tep.report.charts import Series, xy_chart
from cp_tep.report.coverage import control_shares
from cp_tep.report.measures import MEASURES, Measure, Ratio, measured, total
from cp_tep.report.page import TEMPLATES, render
from cp_tep.report.review import Review, review_so_far
from cp_tep.report.tables import Amount, TextTable, add_table, table_csv, workbook_bytes

_ENDINGS = ".html", ".htm", ".xlsx", ".csv"
_MOST_LINES = 7
"""As many as a chart has colours."""


@dataclass(frozen=True)
class Comparison:
    """`figures` and `within_gaps` have a value for each label. `table` is for people."""

    labels: tuple[str, ...]
    figures: Mapping[str, tuple[float | None, ...]]
    within_gaps: tuple[bool | None, ...]
    table: TextTable


class Side(NamedTuple):
    """A column. Its differences are taken from `base`: the first scenario, or what was planned."""

    label: str
    review: Review
    figures: Mapping[str, Ratio]
    base: Side | None = None
    driven: bool = False

    def value(self, key: str) -> float | None:
        return self.figures[key].value if key in self.figures else None

    @property
    def rival(self) -> Review | None:
        """The scenario against whose objective this one's is held."""
        if self.base is None or self.driven:
            return None
        alike = bool(self.base.review.instance.deterrence) == bool(self.review.instance.deterrence)
        return self.base.review if alike else None

    @property
    def within_gaps(self) -> bool | None:
        """None without a rival, or if a missing bound leaves it open."""
        if self.rival is None:
            return None
        both = self.review, self.rival
        gaps = [each.bound - each.verdict.objective for each in both if each.bound is not None]
        difference = abs(self.review.verdict.objective - self.rival.verdict.objective)
        if any(gap and difference <= gap for gap in gaps):
            return True
        return False if len(gaps) == len(both) else None


def compare(
    months: Iterable[tuple[Instance, Plan]],
    path: StrPath | None = None,
    *,
    labels: Sequence[str] | None = None,
    language: str | None = None,
) -> Comparison:
    """Put scenarios of a month, regions or successive months side by side.

    A month with a past, whose plan still has tours on those days, gives two columns: as planned and
    as driven. Regions and successive months also get a total.

    Parameters
    ----------
    months
        Each instance with its plan.
    path
        If it is given, a page with charts (.html) or the table (.xlsx, .csv) is written there.
    labels
        One for each month. The default is the months' names.
    language
        "en" or "de". The default is English.

    Returns
    -------
    Comparison
        The columns' `labels`, without the totals, and the `figures` by their keys, with a value or
        None for each column. For each scenario, `within_gaps` says whether its objective differs
        from the first one's by no more than a proven gap; it is None where that is not known.

    Raises
    ------
    InputError
        If a plan does not fit its month, or the file cannot be written.
    """
    pairs = list(months)
    if not pairs or not all(_is_pair(each) for each in pairs):
        raise InputError("there is nothing to compare; give pairs of an Instance and its Plan")
    if labels is not None and (isinstance(labels, str) or len(labels) != len(pairs)):
        raise InputError(f"the labels do not fit; give one for each of the {len(pairs)} months")
    if path is not None:
        if ending(path) not in _ENDINGS:
            raise InputError("is no comparison; end the name in .html, .xlsx or .csv", path)
        ensure_writable(path)
    with speaking(language):
        sides = list(_sides(pairs, labels or _labels([instance for instance, _plan in pairs])))
        table = _table(sides)
        if path is not None:
            write_atomically(path, _content(ending(path), sides, table))
    figures = {each.key: tuple(side.value(each.key) for side in sides) for each in MEASURES}
    within = tuple(side.within_gaps for side in sides)
    return Comparison(tuple(side.label for side in sides), figures, within, table)


def _is_pair(pair: object) -> bool:
    return isinstance(pair, tuple | list) and [*map(type, pair)] == [Instance, Plan]


def _labels(instances: Sequence[Instance]) -> list[str]:
    """The names, with the first day or else a number where they repeat."""
    names = [str(each.name) for each in instances]
    if len(set(names)) < len(names) == len({each.start_date for each in instances}):
        return [f"{each.name} {date_text(each.start_date)}" for each in instances]
    repeated = Counter(names)
    return [f"{name} ({n})" if repeated[name] > 1 else name for n, name in enumerate(names, 1)]


def _sides(pairs: Sequence[tuple[Instance, Plan]], labels: Sequence[str]) -> Iterator[Side]:
    firsts: list[Side] = []
    for (instance, plan), label in zip(pairs, labels, strict=True):
        review = review_so_far(instance, plan)
        base = next((s for s in firsts if _same_month(s.review.instance, instance)), None)
        if review.plan is plan:
            side = Side(label, review, measured(review), base)
            yield side
        else:
            side = (
                base if base and base.review.plan == plan else _planned(instance, plan, label, base)
            )
            if side is not base:
                yield side
            yield Side(_("{label}, driven", label=label), review, measured(review), side, True)
        if base is None:
            firsts.append(side)


def _planned(instance: Instance, plan: Plan, label: str, base: Side | None) -> Side:
    """Sickness that came later breaks the old plan's rules, which is not held against it."""
    review = Review(instance.model_copy(update={"past": None}), plan)
    figures = {key: each for key, each in measured(review).items() if key != "broken_rules"}
    return Side(_("{label}, planned", label=label), review, figures, base)


def _same_month(one: Instance, other: Instance) -> bool:
    """Whether they share a day and most of their sections, and so are scenarios."""
    ours, theirs = ({section.id for section in each.sections} for each in (one, other))
    most = 2 * len(ours & theirs) > min(len(ours), len(theirs))
    return most and -other.days < one.day_of(other.start_date) < one.days


def _totals(sides: Sequence[Side]) -> list[Side]:
    """Of months that are no scenarios of each other. A month not yet driven counts as planned."""
    planned = [side for side in sides if not side.driven]
    if len(planned) < 2 or any(side.base for side in planned):
        return []
    at_once = len({side.review.instance.start_date for side in planned}) == 1

    def summed(label: str, parts: Sequence[Side]) -> Side:
        return Side(label, parts[0].review, total([each.figures for each in parts], at_once))

    if len(planned) == len(sides):
        return [summed(_("Total"), sides)]
    first = summed(_("{label}, planned", label=_("Total")), planned)
    latest = [next((d for d in sides if d.base is side), side) for side in planned]
    last = summed(_("{label}, driven", label=_("Total")), latest)
    return [first, last._replace(base=first, driven=True)]


def _table(sides: Sequence[Side]) -> TextTable:
    columns = [*sides, *_totals(sides)]
    headings, facts = [""], [_("From"), _("Days"), _("Recorded until")]
    rows = [[title] for title in (*facts, *(_(each.title) for each in MEASURES))]
    rows += [[_("Within the proven gaps")], [_("Best plans differ by")]]
    for index, side in enumerate(columns):
        instance, blank = side.review.instance, [""] * len(facts)
        until = date_text(instance.past.until) if instance.past else ""
        dates = [date_text(instance.start_date), Amount(instance.days), until]
        values = [Amount(side.value(m.key), m.digits, m.share) for m in MEASURES]
        new = {side.label: [*(dates if index < len(sides) else blank), *values, "", ""]}
        if side.base:
            differences = [_difference(side, side.base, measure) for measure in MEASURES]
            new["\u0394" if side.driven else f"\u0394 {side.base.label}"] = [
                *blank,
                *differences,
                *_proof(side),
            ]
        for heading, cells in new.items():
            headings.append(heading)
            rows = [[*row, cell] for row, cell in zip(rows, cells, strict=True)]
    rows = [row for row in rows if any(getattr(c, "value", c) not in (None, "") for c in row[1:])]
    return TextTable(_("Comparison"), "", headings, rows, notes=list(_notes(sides)))


def _notes(sides: Sequence[Side]) -> Iterator[str]:
    if any(side.base for side in sides):
        yield _("\u0394 is the difference from the month named, or from what was planned.")
    if any(side.within_gaps for side in sides):
        yield _("\u2248 marks a difference within the proven gaps. Solve longer to be sure.")
    if any(side.review.recorded and side.review.month.open_days for side in sides):
        yield _("A month that is only partly recorded counts as planned on its other days.")
    yield from {side.review.caveat for side in sides} - {""}


def _difference(side: Side, base: Side, measure: Measure) -> str:
    new, old = side.value(measure.key), base.value(measure.key)
    # The past costs nothing, so its objective cannot be held against a plan's.
    unlike = measure.key == "objective" if side.driven else measure.scored and not side.rival
    if new is None or old is None or unlike or measure.key in ("bound", "gap"):
        return ""
    mark = "\u2248 " if measure.scored and side.within_gaps else ""
    return Amount(new - old, measure.digits, measure.share, prefix=mark, signed=True)


def _proof(side: Side) -> list[str]:
    own, rival = side.review, side.rival
    if rival is None:
        return ["", ""]
    verdict = {True: _("yes"), False: _("no"), None: _("no bound")}[side.within_gaps]
    if own.bound is None or rival.bound is None:
        return [verdict, ""]
    ends = own.verdict.objective - rival.bound, own.bound - rival.verdict.objective
    return [verdict, " \u2026 ".join(dict.fromkeys(Amount(end, signed=True) for end in ends))]


def _content(kind: str, sides: Sequence[Side], table: TextTable) -> str | bytes:
    if kind == ".csv":
        return table_csv(table)
    if kind == ".xlsx":
        return workbook_bytes(lambda book: add_table(book, table.title, table))
    charted = [m for m in MEASURES if m.chart and any(side.value(m.key) for side in sides)]
    lines = []
    for side in sides if len(sides) <= _MOST_LINES else ():
        shares = enumerate(control_shares(side.review.schedule).by_hour)
        lines.append(Series(side.label, [(hour, 100 * share) for hour, share in shares]))
    across, up = _("Hour of the day"), _("Share of control time") + ", %"
    return render(
        TEMPLATES / "comparison.html",
        title=table.title,
        table=table,
        sides=sides,
        measures=charted,
        amount=Amount,
        by_hour=lines and xy_chart(lines, x_label=across, y_label=up),
    )
