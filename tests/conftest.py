import os

import pytest

from twospecies_cli.reading import parsing

# The program computes with Python's own integers, whatever else is installed. So must the tests.
os.environ.setdefault("SYMPY_GROUND_TYPES", "python")


@pytest.fixture(autouse=True)
def bugs_are_raised(monkeypatch):
    """Otherwise an internal error would pass for a refusal of bad input."""
    monkeypatch.setenv("TSP_DEBUG", "1")


@pytest.fixture(params=["libyaml", "python"])
def both_parsers(request, monkeypatch):
    """PyYAML may have been built without libyaml."""
    if request.param == "python":
        monkeypatch.setattr(parsing, "_LOADER", parsing.PythonLoader)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory, as a function that writes a file in it."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return path

    return write
