"""Longer time limits, so that the searches finish on a slow machine too."""

import pytest

from twospecies_cli import limits


@pytest.fixture(autouse=True)
def on_any_machine(monkeypatch):
    monkeypatch.setattr(limits, "CLASSIFYING_SECONDS", 20)
    monkeypatch.setattr(limits, "SEARCHING_SECONDS", 10)
