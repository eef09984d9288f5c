"""A question that must be answered before anything else goes on."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMessageBox, QWidget

Answer = QMessageBox.StandardButton


def ask(parent: QWidget, question: str, *answers: Answer) -> int:
    """Cancel is always among the answers."""
    box = QMessageBox(QMessageBox.Icon.Question, "gtoc8", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    for answer in (*answers, Answer.Cancel):
        box.addButton(answer).setIcon(QIcon())
    answer_given = box.exec()
    box.deleteLater()
    return answer_given
