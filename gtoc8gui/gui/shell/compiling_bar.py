"""The status bar, which is there only while kernels are compiled in the background."""

from PySide6.QtWidgets import QStatusBar, QWidget

from gtoc8gui.gui.kit.widgets import ElidedLabel, Meter, holder, label, row
from gtoc8gui.gui.state.compiler import BackgroundCompiler


class CompilingBar(QStatusBar):
    def __init__(self, compiler: BackgroundCompiler, parent: QWidget) -> None:
        super().__init__(parent, sizeGripEnabled=False)
        self._compiler = compiler
        self.text, self.meter = ElidedLabel("muted"), Meter()
        self.meter.setFixedWidth(180)
        advice = label("This happens once, and you need not wait for it.", "muted")
        layout = row(self.meter, self.text, advice, spacing=12)
        layout.setContentsMargins(12, 0, 12, 2)
        layout.setStretchFactor(self.text, 1)
        self.addPermanentWidget(holder(layout), 1)
        compiler.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        if progress := self._compiler.progress:
            self.text.show_text(progress.stage)
            self.meter.show_fraction(progress.fraction)
        self.setVisible(progress is not None)
