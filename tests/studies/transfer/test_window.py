from PySide6.QtWidgets import QApplication

from tests.gui import driving as user
from tests.studies.transfer.test_design import MARS


def test_design_point_pick_step_undo_zoom_and_copy(open_window, tmp_path):
    (tmp_path / "s.toml").write_text(MARS)
    window = open_window(tmp_path / "s.toml")
    document, view = window.session.document, window.docks.views["charts"].content.porkchop
    plot = view.plot
    user.press(window, "F5")
    user.finish(window)
    plot.grab()
    assert window.header.score.text() == "6.310 km/s" and plot.mark == (59054, 205)
    assert {name for name, _ in plot.labels} == {"C3", "Arrival v∞", "Duration"}

    user.hover(plot, place := plot.to_px(59030, 150))
    assert view.dates.text() == "2020-06-30 to 2020-11-27 · 150 days"
    user.click_exactly(plot, place)
    user.settle(window)
    assert plot.mark == (59030, 150) and view.speeds.text().endswith(window.header.score.text())
    assert window.space.canvas.scene.end_mjd == 59180 and document.shown.verdict.valid
    plot.setFocus()
    for key in ("Up", "Up", "Shift+Right"):
        user.press(window, key)
    user.settle(window)
    assert plot.mark == (59040, 152)
    user.drag(plot, plot.to_px(59040, 152), plot.to_px(59080, 220))
    user.settle(window)
    assert document.mission.duration_days == 220
    user.press(window, "Ctrl+Z")
    assert plot.mark == (59040, 152)

    user.scroll(plot, place, 4)
    user.choose(view.colouring, "C3")
    assert plot.view != plot.grid.extent and plot.grid.colouring.name == "C3"
    user.click(user.open_panel(window, "Itinerary").copy)
    assert "Arrival at Mars\t2020-12-09 00:00\t152\t" in QApplication.clipboard().text()


def test_the_porkchop_follows_the_scenario_and_offers_each_branch(open_window, tmp_path):
    (tmp_path / "s.toml").write_text(MARS)
    window = open_window(tmp_path / "s.toml")
    view = window.docks.views["charts"].content.porkchop
    rows = user.scenario_rows(window, "legs")
    user.type_into(rows["revolutions"].editor.widget, "1")
    user.settle(window)
    user.choose(view.kinds, "1 revolution, long")
    user.click_exactly(view.plot, view.plot.to_px(59030, 110))
    user.settle(window)
    assert "too short for that many revolutions" in user.notice(window)
    user.type_into(rows["step_days"].editor.widget, "0.001")
    user.settle(window)
    assert view.chart is None and "would do" in view.plot.message
