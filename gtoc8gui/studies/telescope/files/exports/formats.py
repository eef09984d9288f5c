"""The telescope's own exports. What draws pictures is imported when it is wanted."""

from concurrent.futures import ThreadPoolExecutor

from gtoc8gui.core.study import Export
from gtoc8gui.files.envelope import MISSION_NAME
from gtoc8gui.studies.telescope.files.exports.spreadsheets import spreadsheet_contents
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes
from gtoc8gui.studies.telescope.files.solution.text_files import SOLUTION_NAMES, solution_contents
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.solution import solution_of
from gtoc8gui.studies.telescope.verify.judge import verify_mission


def _submission(mission: Mission) -> dict[str, bytes]:
    with ThreadPoolExecutor(1) as pool:  # the lines are the work of kernels, and the rest is not
        lines = pool.submit(lambda: solution_contents(solution_of(mission)))
        stored, report = mission_bytes(mission), _report(mission)
    return {MISSION_NAME: stored} | lines.result() | report


def _report(mission: Mission) -> dict[str, bytes]:
    from gtoc8gui.studies.telescope.files.exports.report import report_bytes

    return {"report.pdf": report_bytes(mission, verify_mission(mission))}


def _animation(mission: Mission) -> dict[str, bytes]:
    from gtoc8gui.studies.telescope.files.exports.animation import animation_bytes

    return {"mission.gif": animation_bytes(mission)}


EXPORTS = {
    "gtoc8": Export(
        "The competition's five files, and the mission file",
        _submission,
        (MISSION_NAME, *SOLUTION_NAMES, "report.pdf"),
    ),
    "csv": Export(
        "Observations and states for a spreadsheet",
        spreadsheet_contents,
        ("observations.csv", "states.csv"),
    ),
    "pdf": Export("The report alone", _report, ("report.pdf",)),
    "gif": Export("An animation", _animation, ("mission.gif",)),
}
