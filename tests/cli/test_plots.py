"""What the pictures show is what the JSON says."""

import os

import numpy as np
import pytest
from matplotlib.figure import Figure

from ..support import document, process, tsp_json

MODEL = document("7 0 3 0 5 0")


@pytest.fixture
def drawn(monkeypatch, tmp_path):
    """Runs a command, and gives its JSON and the axes of its picture."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))

    def run(command, model=MODEL):
        found = tsp_json(*command.split(), "--plot", tmp_path / "a.png", stdin=model)
        return found, [axes for axes in figures[-1].axes if axes.get_label() != "<colorbar>"]

    return run


def test_spectrum(drawn):
    found, (axes,) = drawn("spectrum -L 4 --n-a 1 --n-b 1 --bethe")
    levels, bethe = (np.array(points.get_offsets()) for points in axes.collections)
    assert levels == pytest.approx(np.array(found["eigenvalues"]), abs=1e-8)
    assert bethe == pytest.approx(np.array([state["energy"] for state in found["bethe"]]))
    assert "Re" in axes.get_xlabel()


def test_correlations(drawn):
    found, (axes,) = drawn("steady -L 7 --n-a 3 --n-b 2")
    for line, pair in zip(axes.lines, ["AA", "AA", "BB", "BB", "AB", "AB"], strict=True):
        assert list(line.get_ydata()) == [found["correlations"][pair][r] for r in line.get_xdata()]
    assert [r for line in axes.lines[:2] for r in line.get_xdata()] == [-3, -2, -1, 1, 2, 3]


@pytest.mark.parametrize(
    "times", ["0:1:0.25", "1e-3 --time 1 --time 1e3 --time 1e6", "0 --time 1e-9 --time 1e70"]
)
def test_space_and_time(drawn, times):
    found, panels = drawn(f"evolve --from AAB00 --time {times}")
    for axes, species in zip(panels, "AB", strict=True):
        (mesh,) = axes.collections
        assert mesh.get_array().tolist() == found["densities"][species]
        edges = mesh.get_coordinates()[:, 0, 1]
        assert all(edges[:-1] <= found["times"]) and all(edges[1:] >= found["times"])
        heights = np.diff(axes.yaxis.get_transform().transform(edges))
        assert heights.min() > heights.sum() / 20


def test_profile_at_one_time(drawn):
    found, panels = drawn("evolve --from AAB00 --time 0.2")
    for axes, species in zip(panels, "AB", strict=True):
        assert [bar.get_height() for bar in axes.patches] == found["densities"][species][0]


def test_gaps(drawn):
    found, (axes,) = drawn("gap -L 5 -L 6 --n-a 1 --n-b 1")
    assert axes.lines[0].get_xydata().tolist() == [[x["L"], x["gap"]] for x in found["rings"]]


def test_the_users_matplotlib_settings_do_no_harm(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    settings = {"MPLBACKEND": "module://matplotlib_inline.backend_inline", "PATH": ""}
    command = "evolve --from AB0 --time 1 --plot a.png"
    done = process(*command.split(), stdin=MODEL, cwd=tmp_path, env=os.environ | settings)
    assert (done.returncode, done.stderr) == (0, "") and (tmp_path / "a.png").exists()


def test_open_chain(drawn):
    model = MODEL + "left: {0 -> A: 1, 0 -> B: 2}\nright: {A -> 0: 1, B -> 0: 3}"
    found, (axes,) = drawn("steady -L 4", model)
    assert {x.get_label(): list(x.get_ydata()) for x in axes.lines} == found["densities"]
    found, panels = drawn("evolve --from 0000 --time 0:1:0.5", model)
    assert [x.collections[0].get_array().tolist() for x in panels] == [*found["densities"].values()]
