"""Named values, as a list or as tiles."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QGridLayout, QWidget

from gtoc8gui.gui.kit.canvas import RIGHT
from gtoc8gui.gui.kit.widgets import card, label

_MISSING = "\N{EN DASH}"


class Facts(QWidget):
    def __init__(
        self, names: Sequence[str], tiles: bool = False, across: int = 1, wrap: bool = False
    ) -> None:
        super().__init__()
        self.values = {name: label(_MISSING, "figure" if tiles else "", wrap) for name in names}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(8 if tiles else 3)
        grid.setHorizontalSpacing(8 if tiles else 14)
        for index, (name, value) in enumerate(self.values.items()):
            line, place = divmod(index, across)
            if tiles:
                grid.addWidget(card(value, label(name, "muted")), line, place)
                grid.setColumnStretch(place, 1)
            else:
                value.setAlignment(RIGHT)
                grid.addWidget(label(name, "muted"), line, 2 * place)
                grid.addWidget(value, line, 2 * place + 1)
                grid.setColumnStretch(2 * place + 1, int(wrap))

    def show_values(self, values: Mapping[str, str]) -> None:
        for name, value in self.values.items():
            value.setText(values.get(name, _MISSING))
