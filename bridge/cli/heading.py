"""`gost-bridge heading`."""

from typing import TYPE_CHECKING

import click

from bridge.cli import options
from bridge.messages import Message, name_kind

if TYPE_CHECKING:
    from bridge.model.heading import Heading

_HELP = Message("Read one GOST 7.80 heading: its kind, parts and MARC field, and why.")


@click.command("heading", help=_HELP)
@click.argument("words", metavar="TEXT", nargs=-1, required=True)
@options.kind
@click.option("--romanize", metavar="SCHEME", help=Message("Add the Latin form: ala-lc or gost-7.79."))
@options.strict
@options.messages
def command(words: tuple[str, ...], kind: str | None, romanize: str | None, strict: bool) -> int:
    from bridge.cli.summary import align_rows, print_lines
    from bridge.pipeline.api import read_heading

    heading, findings = read_heading(" ".join(words), kind=kind, romanize=romanize)
    print_lines(align_rows(_list_rows(heading)))
    for finding in findings:
        message = finding.message
        if finding.code == "heading-doubtful":  # the other readings are in the rows above
            message = Message("the text allows more than one reading; --kind settles its kind")
        print_lines([Message("warning {code}: {message}", code=finding.code, message=message)], to_stderr=True)
    return int(strict and bool(findings))


def _list_rows(heading: "Heading") -> list[tuple[str, str]]:
    from bridge.headings import heading_to_field

    kind = name_kind(heading.kind)
    rows: list[tuple[str, str]] = [
        (Message("heading"), str(heading)),
        (Message("kind"), Message("{kind} (doubtful)", kind=kind) if heading.doubtful else kind),
        (Message("why"), heading.reason),
    ]
    rows += [(Message("  {role}", role=name_kind(role)), text) for role, text in heading.parts]
    rows.append(("MARC 21", str(heading_to_field(heading, authority=True))))
    for variant in heading.variants:
        rows.append((Message("Latin form"), str(heading_to_field(variant, "4", authority=True))))
    for other in heading.alternatives:
        rows.append((Message("or {kind}", kind=name_kind(other.kind)), str(heading_to_field(other, authority=True))))
    return rows
