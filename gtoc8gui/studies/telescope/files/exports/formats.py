"""Everything that a mission can be exported as."""

from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.saving import check_writable, save_files
from gtoc8gui.studies.telescope.files.exports.ephemeris import ephemeris_contents
from gtoc8gui.studies.telescope.files.exports.spreadsheets import spreadsheet_contents
from gtoc8gui.studies.telescope.files.mission.storing import MISSION_NAME, mission_bytes
from gtoc8gui.studies.telescope.files.solution.text_files import solution_contents
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.solution import solution_of
from gtoc8gui.studies.telescope.verify.judge import verify_mission

FORMATS = {
    "gtoc8": "The competition's five files, and the mission file",
    "oem": "A CCSDS ephemeris for each spacecraft",
    "csv": "Observations and states for a spreadsheet",
    "pdf": "The report alone",
    "gif": "An animation",
}


def export_mission(mission: Mission, folder: Path, format: str = "gtoc8") -> list[Path]:
    """Writes all of the files or none. An invalid mission is written too; its report says so."""
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    check_writable(folder)
    return save_files(folder, _contents(mission, format))


def _contents(mission: Mission, format: str) -> dict[str, bytes]:
    # Pictures are imported only when wanted, because matplotlib takes a second to load.
    if format == "oem":
        return ephemeris_contents(mission)
    if format == "csv":
        return spreadsheet_contents(mission)
    if format == "gif":
        from gtoc8gui.studies.telescope.files.exports.animation import animation_bytes

        return {"mission.gif": animation_bytes(mission)}
    from gtoc8gui.studies.telescope.files.exports.report import report_bytes

    report = {"report.pdf": report_bytes(mission, verify_mission(mission))}
    if format == "pdf":
        return report
    return {MISSION_NAME: mission_bytes(mission)} | solution_contents(solution_of(mission)) | report
