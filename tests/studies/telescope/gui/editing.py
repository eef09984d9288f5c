"""Edits as the mouse makes them."""

from PySide6.QtCore import QPointF

from tests.gui.driving import drag


def drag_observation(window, index, days, **options):
    canvas, item = window.docks.timeline.canvas, window.session.document.mission.scored[index]
    grip = canvas.schedule.bar(item.mjd, item.height_km).center()
    drag(canvas, grip, grip + QPointF(days * canvas.schedule.px_per_day, 5), **options)
