import ast
from pathlib import Path

import pytest

import bridge
from bridge.datafiles import load_finding_texts, load_mapping_table, load_overlay
from bridge.findings import BridgeError


def overlay(tmp_path, text, encoding="utf-8"):
    (tmp_path / "ours.toml").write_text(text, encoding=encoding)
    return load_overlay(tmp_path / "ours.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_value_replaces_ours(tmp_path, encoding):
    assert load_mapping_table("marc", overlay(tmp_path, '[marc]\nagency = "РГБ"', encoding))["agency"] == "РГБ"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[marc]\nagensy = "x"', "key `marc.agensy`: no such key; did you mean `agency`"),
        ("[marc]\nagency = 5", "key `marc.agency`: must be text in quotes, not 5"),
        ("[mark]", "key `mark`: no such key; did you mean `marc`"),
        ("marc = 1", "key `marc`: must be a table"),
        ("[marc", "not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_key(tmp_path, text, message):
    with pytest.raises(BridgeError, match=message):
        overlay(tmp_path, text)


def codes_in_the_source():
    for path in Path(bridge.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
                name = getattr(node.func, "attr", getattr(node.func, "id", ""))
                if name in ("warn", "error", "warn_of_input", "RecordError") and len(node.args) > 1:
                    yield node.args[0].value


def test_every_finding_has_a_title_and_advice():
    explained = {code for code, entry in load_finding_texts().items() if entry.get("title") and entry.get("advice")}
    assert set(codes_in_the_source()) - explained == set()
