"""A folder of charts is added, drawn, switched off and removed."""

from survsearch_gui.app.view_commands import chart
from survsearch_gui.settings import chart_folders, remember_chart_folders
from tests.builders import case_with
from tests.chart_files import plain_tiles, write_mbtiles


def test_a_folder_is_added_drawn_switched_off_and_removed(new_planner, tmp_path):
    folder = tmp_path / "charts"
    (folder / "deep").mkdir(parents=True)
    write_mbtiles(folder / "deep" / "green.mbtiles", plain_tiles(45, -20, 9, "#00ff00", reach=3))
    (folder / "broken.kap").touch()
    remember_chart_folders([tmp_path / "unplugged"])
    planner = new_planner().open(case_with(n_paths=100, hours=6))
    view = chart(planner.window.state)

    def is_green():
        colour = view.snapshot().toImage().pixelColor(view.width() // 7, view.height() // 3)
        return colour.green() > colour.blue() + 50

    planner.menu("File", "Own charts")
    dialog = planner.dialog
    planner.name_file(folder)
    planner.press("Add folder…")
    planner.until(lambda: dialog.summary.text() == "1 of 3 can be drawn.")
    assert "missing" in dialog.tree.topLevelItem(0).child(0).text(2)
    planner.press("Close")
    planner.until(is_green)

    planner.menu("View", "Own charts")
    assert not is_green()
    planner.menu("View", "Own charts")
    assert is_green()

    planner.menu("File", "Own charts")
    planner.press("Remove folder")
    planner.press("Close")
    assert chart_folders() == (tmp_path / "unplugged",)
    assert not is_green()
