"""The rules of `check`, from the catalogue of findings; and the public API, from its code."""

import inspect
import re
import textwrap

import bridge
from bridge.datafiles import load_vocab_table
from bridge.pipeline.dataframes import VIEWS
from tools.docs import markdown_table


def errors() -> str:
    of_headings = {code: rule for code, rule in load_vocab_table("findings/headings").items() if "clause" in rule}
    rules = (load_vocab_table("findings/conformance") | of_headings).items()
    return markdown_table(["code", "meaning", "rule"], [[f"`{code}`", r["title"], r["clause"]] for code, r in rules])


def warnings() -> str:
    return _explained("quality")


def verification() -> str:
    return _explained("verification")


def _explained(name: str) -> str:
    rules = load_vocab_table(f"findings/{name}").items()
    return markdown_table(["code", "meaning"], [[f"`{code}`", rule["title"]] for code, rule in rules])


def signatures() -> str:
    """Each public function, less the types of its arguments."""
    lines = []
    for name in bridge.__all__:
        if inspect.isfunction(function := getattr(bridge, name)):
            signature = inspect.signature(function)
            bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
            result = re.sub(r"(?:\w+\.)+|'", "", inspect.formatannotation(signature.return_annotation))
            lines.append(textwrap.fill(f"{name}{inspect.Signature(bare)} -> {result}", 110, subsequent_indent="    "))
    return "\n".join(["```text", *lines, "```"])


def dataframes() -> str:
    sources = {"Document": "documents", "Described": "a vocabulary", "Heading": "headings"}
    rows = [
        [sources.get(view.of.__name__, "a report"), f"`{name}`", ", ".join(f"`{each}`" for each in view.columns)]
        for name, view in VIEWS.items()
    ]
    return markdown_table(["from", "`rows`", "columns"], rows)
