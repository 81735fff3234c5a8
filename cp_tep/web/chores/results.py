"""Chores around a plan: publish it, record what was driven, learn from that, and compare."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace
from pathlib import Path

import cp_tep
from cp_tep.errors import InputError
from cp_tep.files.endings import file_stem
from cp_tep.language import N_, _, ngettext, number, percent
from cp_tep.validation import Date, Flag, Many, Number, Whole
from cp_tep.web import draft as drafts
from cp_tep.web.chores.base import TABLE_FILES, Chore, Data, Proposal, asked
from cp_tep.web.draft import Draft
from cp_tep.web.month_files import MonthFiles, checked_plan
from cp_tep.web.overview import saved_draft
from cp_tep.web.workspace import Workspace


class Publish(Chore):
    title = N_("Publish")
    text = N_(
        "Writes each inspector's page and calendar, the wall roster, the tour sheets and the "
        "payroll table into one folder, and lists what has changed since the last time."
    )
    action = N_("Publish")

    notice_days: Whole | None = asked(
        "number", N_("Days of notice"), None, N_("A change with less notice is marked.")
    )
    allow_broken: Flag = asked("flag", N_("Even if the plan breaks rules"), False)

    def proposal(self, workspace: Workspace) -> Proposal:
        desk = workspace.open_desk
        draft, home = desk.draft, desk.storage.files.folder
        if not draft.plan.tours and not draft.instance.past:
            raise InputError(_("No plan yet"))
        if (broken := desk.review.verdict.violations) and not self.allow_broken:
            raise InputError([_("The plan breaks rules."), *(each.message for each in broken[:3])])
        folder = home / file_stem(f"{draft.instance.name} {draft.instance.start_date} published")
        arguments = draft.instance, checked_plan(draft), folder
        options: Data = self.model_dump() | {"today": drafts.today(), "memory": home}

        def publish() -> str:
            cp_tep.publish(*arguments, **options)
            desk.history.add(replace(draft, published=None), self.title)
            return _("Published in {folder}.", folder=folder)

        seen = cp_tep.publish(*arguments, **options, dry_run=True)
        lines = [_("Edition {n}, into {folder}.", n=seen.edition, folder=folder)]
        lines += [_("To tell: {names}", names=", ".join(seen.to_tell) or _("nobody"))]
        titles, rows = (seen.table.headings, seen.table.rows) if seen.table else ((), ())
        return Proposal(lines, titles=titles, rows=rows, carry_out=publish)


class RecordPast(Chore):
    title = N_("Record results")
    text = N_(
        "The plan's days up to a date become the month's past, which is fact and no longer judged. "
        "Without a file, the tours count as planned."
    )
    action = N_("Record")

    until: Date = asked("date", N_("Last day gone by"))
    results: Path | None = asked(
        "file",
        N_("Results"),
        None,
        N_("The exported list of tours, with real times, crews, and trucks checked and caught."),
        accept=TABLE_FILES,
    )

    @classmethod
    def offers(cls, workspace: Workspace) -> dict[str, Data]:
        month = workspace.open_desk.draft.month
        yesterday = month.instance.day_of(drafts.today() - dt.timedelta(1))
        day = min(max(yesterday, month.first_day - 1, 0), month.days - 1)
        return {"until": {"value": month.instance.date_of(day)}}

    def proposal(self, workspace: Workspace) -> Proposal:
        desk = workspace.open_desk
        old = desk.draft
        new = old.with_instance(cp_tep.record(old.instance, old.plan, self.until, self.results))
        known, tours = ([shift.tour for shift in each.month.past_tours] for each in (old, new))
        count = sum(tour not in known for tour in tours)
        lines = [ngettext("{n} tour is recorded anew.", "{n} tours are recorded anew.", count)]
        early = [_("That day is still to come.")] if self.until > drafts.today() else []
        return Proposal(lines, early, carry_out=self.changing(desk, new))


class _OverMonths(Chore):
    """Takes the month on the desk as it stands there, and others as they were saved."""

    months: Many[str] = asked("choices", N_("Other months"), ())

    @classmethod
    def offers(cls, workspace: Workspace) -> dict[str, Data]:
        return {"months": {"choices": [(str(path), path.name) for path in workspace.others()]}}

    def chosen(self, workspace: Workspace) -> dict[str, Draft]:
        """By the names of their files, the earliest first."""
        paths = [path for path in workspace.others() if str(path) in self.months]
        found = {path.name: saved_draft(workspace.files_of(path)) for path in paths}
        desk = workspace.open_desk
        found = {desk.storage.files.instance.name: desk.draft} | found
        return dict(sorted(found.items(), key=lambda item: item[1].instance.start_date))


class Learn(_OverMonths):
    title = N_("Learn evasion")
    text = N_(
        "Estimates how often each section's trucks evade, from the results that this month and "
        "the chosen ones have recorded."
    )
    action = N_("Apply")

    half_life: Number = asked("number", N_("Months until a result counts half"), 6)
    draw: Whole | None = asked(
        "number",
        N_("Seed of a draw"),
        None,
        N_("With any number here, plans keep trying the sections of which little is known."),
    )

    def proposal(self, workspace: Workspace) -> Proposal:
        desk = workspace.open_desk
        months = [draft.instance for draft in self.chosen(workspace).values()]
        learnt = cp_tep.learn(months, desk.draft.instance, half_life=self.half_life, draw=self.draw)
        titles = "", _("Checked"), _("Caught"), _("Evasion"), _("90 % interval")
        rows = [
            (
                each.name,
                *map(number, (each.checked, each.caught)),
                number(each.written, 2),
                f"{number(each.low, 2)}\u2013{number(each.high, 2)}",
            )
            for each in (*learnt.sections, *learnt.times)
        ]
        line = _("Of all trucks checked, {rate} were caught.", rate=percent(learnt.pooled_rate, 2))
        apply = self.changing(desk, desk.draft.with_instance(learnt.instance))
        return Proposal([line], titles=titles, rows=rows, carry_out=apply)


class Compare(_OverMonths):
    title = N_("Compare")
    text = N_("Puts this month beside other months, regions or scenarios.")
    action = N_("Save as a page")

    def proposal(self, workspace: Workspace) -> Proposal:
        chosen, folder = self.chosen(workspace), workspace.open_desk.storage.files.folder
        pairs = [(draft.instance, checked_plan(draft)) for draft in chosen.values()]

        def save() -> str:
            path = MonthFiles.unused(folder, _("comparison"), ".html").instance
            cp_tep.compare(pairs, path, labels=list(chosen))
            return _("Saved {file}.", file=path)

        table = cp_tep.compare(pairs, labels=list(chosen)).table
        lines = [*filter(None, (table.hint, *table.notes))]
        return Proposal(lines, titles=table.headings, rows=table.rows, carry_out=save)
