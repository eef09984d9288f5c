"""A read-only table that sorts by value, filters by text and copies to a spreadsheet."""

import html
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import (
    QItemSelectionModel,
    QModelIndex,
    QRegularExpression,
    QSize,
    QSortFilterProxyModel,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QStandardItem,
    QStandardItemModel,
)
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QMenu,
    QPushButton,
    QStyleOptionViewItem,
    QTableView,
)

from gtoc8gui.gui.kit.canvas import LEFT, RIGHT
from gtoc8gui.gui.kit.keyboard import ENTER_KEYS
from gtoc8gui.gui.kit.menus import add_entry
from gtoc8gui.gui.kit.widgets import button

_ORDER = Qt.ItemDataRole.UserRole + 1
_COPIED = Qt.ItemDataRole.UserRole + 2
_LONG_LETTERS = 20
"""A longer text may be cut short, so it is a tooltip too."""


@dataclass(frozen=True)
class Cell:
    """A cell with a `value` is a number: it sorts by it, and copies it with all its digits."""

    text: str
    value: float | None = None
    swatch: str = ""


def number_cell(value: float | None, decimals: int = 0) -> Cell:
    """Empty for None, and a dash where there is no such figure."""
    if value is None:
        return Cell("")
    return Cell(f"{value:z,.{decimals}f}" if math.isfinite(value) else "\N{EN DASH}", value)


def _as_text(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    text = " ".join(text.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@", '"')) else text


def _item(cell: Cell | str) -> QStandardItem:
    cell = cell if isinstance(cell, Cell) else Cell(cell)
    item = QStandardItem(cell.text)
    item.setTextAlignment(LEFT if cell.value is None else RIGHT)
    item.setData(cell.text if cell.value is None else float(cell.value), _ORDER)
    item.setData(_as_text(cell.text) if cell.value is None else f"{cell.value:.15g}", _COPIED)
    if cell.value is None and len(cell.text) > _LONG_LETTERS:
        item.setToolTip(f"<p>{html.escape(cell.text)}</p>")
    if cell.swatch:
        item.setData(QColor(cell.swatch), Qt.ItemDataRole.DecorationRole)
    return item


class Table(QTableView):
    """Rows are known by their place in `set_rows`, however they are sorted or filtered."""

    picked = Signal(int)
    """By a click or a key, never by `show_row`."""

    def __init__(self, headings: Sequence[str], wide: int | None = None) -> None:
        """The column `wide` takes up the room that is left; without one, all share it."""
        super().__init__(showGrid=False, wordWrap=False)
        self.setTabKeyNavigation(False)
        self._headings, self._wide = headings, wide
        self._rows = QStandardItemModel(0, len(headings), self)
        self._rows.setHorizontalHeaderLabels(headings)
        self._shown = QSortFilterProxyModel(self, sortRole=_ORDER, filterKeyColumn=-1)
        self._shown.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._shown.setSourceModel(self._rows)
        self.setModel(self._shown)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setIconSize(QSize(8, 8))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setMinimumSectionSize(24)
        header.setResizeContentsPrecision(80)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self._widths = [0] * len(headings)
        self.clicked.connect(self._pick)

    def set_rows(self, rows: Iterable[Sequence[Cell | str]]) -> None:
        """Rows that are already there stay selected."""
        table = [[_item(cell) for cell in cells] for cells in rows]
        self._rows.setRowCount(len(table))
        for row, items in enumerate(table):
            for place, item in enumerate(items):
                self._rows.setItem(row, place, item)
        for place, heading in enumerate(self._headings):
            filled = (items[place] for items in table if items[place].text())
            align = next((item.textAlignment() for item in filled), LEFT)
            self._rows.horizontalHeaderItem(place).setTextAlignment(align)
            needed = self.fontMetrics().horizontalAdvance(heading) + 12
            self._widths[place] = max(self.sizeHintForColumn(place) + 2, needed)
        self._fit_columns()

    def filter(self, text: str, place: int = -1) -> None:
        """Keep rows with the text in any column, or exactly it in the column `place`."""
        self._shown.setFilterKeyColumn(place)
        if place < 0:
            self._shown.setFilterFixedString(text)
        else:
            self._shown.setFilterRegularExpression(f"^{QRegularExpression.escape(text)}$")

    @property
    def selected_rows(self) -> list[int]:
        shown = sorted(self.selectionModel().selectedRows(), key=QModelIndex.row)
        return [self._shown.mapToSource(index).row() for index in shown]

    def show_row(self, row: int | None) -> None:
        if row in self.selected_rows:
            return
        self.clearSelection()
        if (
            row is not None
            and (index := self._shown.mapFromSource(self._rows.index(row, 0))).isValid()
        ):
            flags = QItemSelectionModel.SelectionFlag
            self.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | flags.Rows)
            self.scrollTo(index)

    def copy(self) -> None:
        """The selected rows, or with none the whole table, under their headings."""
        self._copy(sorted(index.row() for index in self.selectionModel().selectedRows()))

    def copy_button(self) -> QPushButton:
        tip = "For a spreadsheet. Ctrl+C copies the selected rows"
        return button("Copy all", partial(self._copy, []), tip)

    def _copy(self, selected: list[int]) -> None:
        lines = [[self._headings[place] for place in self._places]] + [
            [self._shown.index(row, place).data(_COPIED) for place in self._places]
            for row in selected or range(self._shown.rowCount())
        ]
        QApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in lines))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
            return
        if event.key() in ENTER_KEYS and before >= 0:
            self.selectRow(before)
            self._pick(self.currentIndex())
            self.doubleClicked.emit(self.currentIndex())
            return
        super().keyPressEvent(event)
        if self.currentIndex().row() != before:
            self._pick(self.currentIndex())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """What a click on a heading does, within reach of the keyboard."""
        menu, header = QMenu(self), self.horizontalHeader()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        add_entry(menu, "&Copy", self.copy)
        for place in self._places if self.isSortingEnabled() else ():
            rising = header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder
            again = rising and header.sortIndicatorSection() == place
            order = Qt.SortOrder.DescendingOrder if again else Qt.SortOrder.AscendingOrder
            sort = partial(self.sortByColumn, place, order)
            add_entry(menu, f"Sort by {self._headings[place]}", sort)
        menu.popup(event.globalPos())

    def sizeHint(self) -> QSize:
        return QSize(200, 96)

    def initViewItemOption(self, option: QStyleOptionViewItem) -> None:
        super().initViewItemOption(option)
        option.decorationPosition = QStyleOptionViewItem.Position.Right

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()
        if self.selectionModel().hasSelection():
            self.scrollTo(self.currentIndex())

    def _pick(self, index: QModelIndex) -> None:
        if index.isValid():
            self.picked.emit(self._shown.mapToSource(index).row())

    @property
    def _places(self) -> list[int]:
        return [place for place in range(len(self._headings)) if not self.isColumnHidden(place)]

    def _fit_columns(self) -> None:
        spare = self.viewport().width() - sum(self._widths[place] for place in self._places)
        for place in self._places:
            width = self._widths[place]
            if self._wide is None:
                width += max(spare, 0) // len(self._places)
            elif place == self._wide:
                width = max(width + spare, 70)
            self.setColumnWidth(place, width)
