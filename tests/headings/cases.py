"""The labelled headings beside this file."""

from pathlib import Path
from typing import NamedTuple

from bridge.headings import heading_to_field


class Case(NamedTuple):
    text: str
    marc: str
    note: str = ""


def load_cases(name):
    lines = (Path(__file__).parent / f"{name}.tsv").read_text(encoding="utf-8").splitlines()
    return [Case(*line.split("\t")) for line in lines if not line.startswith("#")][1:]


STANDARD = load_cases("standard")
OTHERS = load_cases("model-labelled")
DECIDABLE = [case for case in STANDARD + OTHERS if not case.note]


def coded(heading):
    return str(heading_to_field(heading, authority=True))
