"""VTK and GIF files, read by meshio and Pillow."""

import csv
import xml.etree.ElementTree as ElementTree

import meshio
import numpy as np
import pytest
from PIL import Image, ImageSequence

BOARD = "fixtures/small-board.json"
SOLDER = 2


def series(folder):
    entries = ElementTree.parse(folder / "drop.pvd").iter("DataSet")
    return {
        float(entry.get("timestep")): meshio.read(folder / entry.get("file")) for entry in entries
    }


def solids(mesh, name):
    return mesh.cell_data_dict[name]["hexahedron"]


@pytest.mark.parametrize("joints", ["solid", "fast"])
def test_the_series_holds_the_runs_motion_and_plastic_strain(solderlife, tmp_path, joints):
    changes = [
        "--set",
        f"drop.joints={joints}",
        "--set",
        "components.U1.side=top",
        "--set",
        "components.U3.angle_deg=30",
    ]
    result = solderlife(
        "drop", BOARD, *changes, "--vtk", "--vtk-interval", "0.3", "--out", tmp_path
    )
    frames = series(tmp_path)
    history = {
        float(row["time_ms"]): float(row["centre_deflection_mm"])
        for row in csv.DictReader((tmp_path / "history.csv").open())
    }
    assert list(frames) == [0, 0.3, 0.6, 0.9, 1.2, 1.5]
    for time, mesh in frames.items():
        centre = np.linalg.norm(mesh.points - [20, 15, 0], axis=1).argmin()
        assert -mesh.point_data["displacement_mm"][centre, 2] == pytest.approx(
            history[time], abs=0.01 * max(history.values())
        )

    last = frames[1.5]
    for number, component in enumerate(result["components"], 1):
        own = solids(last, "component") == number
        assert solids(last, "ball_plastic_strain")[own].max() == pytest.approx(
            component["criteria"]["plastic_strain"], rel=1e-5
        )
    corners = last.points[last.cells_dict["hexahedron"]]
    assert (np.linalg.det(corners[:, [1, 3, 4]] - corners[:, :1]) > 0).all()

    # Balls and bodies ride on the board: next to one another, they move alike.
    bent = frames[0.3]
    displacement, on_board = bent.point_data["displacement_mm"], np.unique(bent.cells_dict["quad"])
    for point in np.unique(bent.cells_dict["hexahedron"])[::40]:
        under = on_board[
            np.linalg.norm(bent.points[on_board, :2] - bent.points[point, :2], axis=1).argmin()
        ]
        assert abs(displacement[point, 2] - displacement[under, 2]) < 0.1 * abs(history[0.3])


def test_yielding_solder_lies_on_its_hardening_curve_and_the_board_is_stretched_below(
    solderlife, tmp_path
):
    solderlife(
        "drop",
        BOARD,
        "--set",
        "drop.duration_ms=0.3",
        "--vtk",
        "--vtk-interval",
        "0.3",
        "--out",
        tmp_path,
    )
    mesh = series(tmp_path)[0.3]
    solder = solids(mesh, "part") == SOLDER
    stress, strain = solids(mesh, "von_mises_mpa")[solder], solids(mesh, "plastic_strain")[solder]
    # SAC105 yields at 56 MPa, and its back stress is the plastic modulus times the plastic strain.
    curve = 56 + 45000 * 1830 / (45000 - 1830) * strain
    assert strain.max() > 1e-3 and (stress < 1.001 * curve).all() and (stress / curve).max() > 0.99
    centres = mesh.points[mesh.cells_dict["quad"]].mean(axis=1)
    beside_the_middle = np.linalg.norm(centres - [20, 8, 0], axis=1).argmin()
    assert mesh.cell_data_dict["stress_mpa"]["quad"][beside_the_middle, 0] > 0


def test_the_animation_moves(solderlife, tmp_path):
    solderlife("drop", BOARD, "--gif", "--out", tmp_path)
    frames = [
        frame.convert("RGB").tobytes()
        for frame in ImageSequence.Iterator(Image.open(tmp_path / "drop.gif"))
    ]
    # One for each 0.02 ms of 1.5.
    assert len(frames) == len(set(frames)) == 76
