import os
from datetime import date
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import bridge
from bridge.run import Options, Run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _fixed_date(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1767225600")  # 2026-01-01


@pytest.fixture(autouse=True)
def _english(monkeypatch):
    """Tests read English messages, whatever the machine's language or an earlier test has chosen."""
    monkeypatch.setenv("LANGUAGE", "en")
    yield
    bridge.set_messages("en")


@pytest.fixture(scope="session")
def corpus():
    """The folder of public test files that BRIDGE_CORPUS names."""
    if not os.environ.get("BRIDGE_CORPUS"):
        pytest.skip("BRIDGE_CORPUS is not set")
    return Path(os.environ["BRIDGE_CORPUS"]).resolve()


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parent.parent / "examples"


@pytest.fixture
def run():
    return Run(Options(base_uri="https://example.org/t/", today=date(2026, 1, 1)))
