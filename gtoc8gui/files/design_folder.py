"""The exports of a study whose design leaves a mission file, a report and result.json."""

import json
from collections.abc import Callable, Mapping

from gtoc8gui.core.result import MissionT
from gtoc8gui.core.study import Export
from gtoc8gui.files.envelope import MISSION_NAME

_REPORT, _RESULT = "report.pdf", "result.json"


def design_exports(
    store: Callable[[MissionT], bytes],
    report: Callable[[MissionT], bytes],
    result: Callable[[MissionT], Mapping[str, object]],
    spreadsheets: Export[MissionT],
) -> dict[str, Export[MissionT]]:
    """The formats `gtoc8`, `csv` and `pdf`. `result` gives the keys of result.json."""

    def folder(mission: MissionT) -> dict[str, bytes]:
        text = json.dumps(result(mission), indent=2) + "\n"
        return {MISSION_NAME: store(mission), _REPORT: report(mission), _RESULT: text.encode()}

    names = MISSION_NAME, _REPORT, _RESULT
    return {
        "gtoc8": Export("The mission file, the report and result.json", folder, names),
        "csv": spreadsheets,
        "pdf": Export("The report alone", lambda mission: {_REPORT: report(mission)}, (_REPORT,)),
    }
