"""The telescope's own exports. Pictures are imported when wanted: matplotlib is slow to load."""

from gtoc8gui.core.study import Export
from gtoc8gui.files.envelope import MISSION_NAME
from gtoc8gui.studies.telescope.files.exports.spreadsheets import spreadsheet_contents
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes
from gtoc8gui.studies.telescope.files.solution.text_files import SOLUTION_NAMES, solution_contents
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.solution import solution_of
from gtoc8gui.studies.telescope.verify.judge import verify_mission


def _submission(mission: Mission) -> dict[str, bytes]:
    lines = solution_contents(solution_of(mission))
    return {MISSION_NAME: mission_bytes(mission)} | lines | _report(mission)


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
