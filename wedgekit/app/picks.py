"""Turns what the user picks from the survey into the case on the Block tab."""

from collections.abc import Sequence
from operator import truediv

from nicegui import ui

import wedgekit as wk
from wedgekit.geometry.errors import InputError
from wedgekit.screening.means import of_means
from wedgekit.screening.runs import plan_runs
from wedgekit.screening.setting import Setting
from wedgekit.screening.wedges import weakest_case
from wedgekit.stability.case import Case

from .jobs import Job
from .work import Work


def show_case(work: Work, case: Case) -> None:
    """Go to the Block tab with a case."""
    work.tab = "Block"
    work.put(work.state.with_case(case))
    work.announce()


def _wedge(setting: Setting, joints: Sequence[int], sets: Sequence[str]) -> Case:
    if not sets:
        return weakest_case(setting, *joints)
    means = of_means(setting)
    if len(set(sets) & set(means.names)) != 2:
        raise InputError("Choose two different sets.")
    return weakest_case(means, *map(means.names.index, sets))


async def show_wedge(work: Work, *, joints: Sequence[int] = (), sets: Sequence[str] = ()) -> None:
    """Show the wedge of two joints, or of two sets' means, under the face and load case that are worst for it."""
    state = work.state

    def build(_: object) -> Case:
        site = state.site_without_bolts()
        plan = plan_runs(site, work.survey(state), work.sets(state))
        pair = " with ".join(sets or [f"row {plan.survey.rows[joint]}" for joint in joints])
        runs = [(f"{pair}, {face.name}, {name}", one) for face in plan.faces for name, one in face.settings.items()]
        worst = f" (the worst of {len(runs)})" if len(runs) > 1 else ""
        cases = [wk.with_values(_wedge(setting, joints, sets), {"title": title + worst}) for title, setting in runs]
        return min(cases, key=lambda case: truediv(*wk.solve(case).standing))

    job = Job(build)
    await job.ended.wait()
    if job.error:
        ui.notify(work.files.hidden(job.error), type="negative", multi_line=True)
    else:
        show_case(work, job.result)
