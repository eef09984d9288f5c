"""Many searches at once, on this machine or on a Dask cluster."""

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from gtoc8gui.gui.dialogs.folder_field import FolderField
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.numbers import number_words, parse_number
from gtoc8gui.gui.kit.widgets import STRETCH, button, column, label, row, say
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.jobs import tasks
from gtoc8gui.studies.telescope.model.scenario import Patch, StrategyName
from gtoc8gui.studies.telescope.search.registry import STRATEGIES

_ABOUT = (
    "Runs the present scenario with every combination below and ranks the verified results. "
    "Each is saved as it ends; give the same folder again to resume."
)


def _parse_patches(text: str) -> list[Patch]:
    patches = []
    for entry in filter(str.strip, text.split(";")):
        words = number_words(entry)
        try:
            keys = list(Patch.model_fields)[: max(len(words), 2)]
            patches.append(Patch(**dict(zip(keys, map(parse_number, words), strict=True))))
        except ValidationError as error:
            first = error.errors()[0]
            raise ValueError(f"“{entry.strip()}”: {first['loc'][0]}: {first['msg']}") from None
        except ValueError:
            raise ValueError(f"“{entry.strip()}” is not RA, declination and radius") from None
    return patches


class CampaignDialog(QDialog):
    def __init__(self, session: TelescopeSession, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Campaign")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, scenario = session, session.document.scenario
        self.seeds = QSpinBox(minimum=1, maximum=1000, value=4)
        self.seeds.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.seeds.setToolTip(f"They count up from the scenario's, {scenario.search.seed}")
        self.strategies = {name: QCheckBox(each.title) for name, each in STRATEGIES.items()}
        self.strategies[scenario.search.strategy].setChecked(True)
        self.strategies["target-formation"].setEnabled(scenario.formation is not None)
        self.patches = QLineEdit(placeholderText="The scenario's, or such as: 10 0 35; 100 -5 30")
        self.patches.setToolTip("Right ascension, declination and radius of each, in degrees")
        self.scheduler = QLineEdit(placeholderText="This machine, or such as: tcp://host:8786")
        self.scheduler.setToolTip("The address of a Dask scheduler")
        self.folder = FolderField(session.preferences.folder / "gtoc8-campaign")
        self.report = label(wrap=True)
        self.confirm = button("Start", self._start, role="primary")
        self.confirm.setDefault(True)
        form = QFormLayout(verticalSpacing=8, horizontalSpacing=14)
        form.addRow("Seeds", self.seeds)
        form.addRow("Strategies", column(*self.strategies.values(), spacing=5))
        form.addRow("Patches of sky", self.patches)
        form.addRow("Scheduler", self.scheduler)
        form.addRow("Folder", self.folder)
        buttons = row(STRETCH, button("Cancel", self.reject), self.confirm)
        about = label(_ABOUT, "muted", wrap=True)
        self.setLayout(column(about, form, self.report, buttons, margin=16, spacing=12))
        ticks = (box.toggled for box in self.strategies.values())
        for signal in (self.seeds.valueChanged, self.patches.textChanged, *ticks):
            signal.connect(self._check)
        self._check()

    def _variations(self) -> tuple[int, list[StrategyName], list[Patch]]:
        strategies = [name for name, box in self.strategies.items() if box.isChecked()]
        if not strategies:
            raise ValueError("tick at least one strategy")
        return self.seeds.value(), strategies, _parse_patches(self.patches.text())

    def _size(self) -> str:
        seeds, strategies, patches = self._variations()
        return wording.count(seeds * len(strategies) * max(len(patches), 1), "run")

    def _check(self) -> None:
        effort = self._session.document.scenario.search.effort
        try:
            say(self.report, f"{self._size()} at {effort} effort.", "")
            self.confirm.setEnabled(True)
        except ValueError as refusal:
            say(self.report, wording.sentence(str(refusal)), "bad")
            self.confirm.setEnabled(False)

    def _start(self) -> None:
        draft, scheduler = self._session.document.draft, self.scheduler.text().strip()
        arguments = draft.scenario, self._variations(), draft.catalogue, self.folder.path, scheduler
        self._session.queue(f"Campaign of {self._size()}", tasks.campaign, *arguments)
        self._session.go_to("runs")
        self.accept()
