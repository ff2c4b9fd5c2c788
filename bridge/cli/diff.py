"""`gost-bridge diff`."""

from typing import Any

import click

import bridge
from bridge.cli import options
from bridge.messages import Message

_HELP = Message(
    "Write the ФОЛИЯ update file that turns OLD into NEW.\n\n"
    "Each may be a vocabulary in any format. To apply the update: gost-bridge convert OLD UPDATE -o OUTPUT"
)


@click.command("diff", help=_HELP)
@click.argument("old", metavar="OLD")
@click.argument("new", metavar="NEW")
@click.option(
    "-o", "--output", metavar="UPDATE", required=True, help=Message("The file to write; - is standard output.")
)
@options.from_format
@click.option(
    "--to", "to_format", metavar="FORMAT", help=Message("folia, or folia-text (the default for a .txt name).")
)
@options.encoding
@options.output_encoding
@options.mapping
@options.strict
@options.report
@options.messages
def command(old: str, new: str, output: str, **settings: Any) -> int:
    from bridge.cli.summary import print_lines, print_summary

    report = bridge.diff(old, new, output, **settings)
    print_summary(report)
    if report.produced:
        outcome = Message.plural(
            "the update has {count:,} record", "the update has {count:,} records", count=report.produced
        )
    else:
        outcome = Message("nothing differs")
    print_lines([outcome], to_stderr=True)
    return report.exit_code
