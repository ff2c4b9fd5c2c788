"""`gost-bridge convert`."""

from typing import Any

import click

import bridge
from bridge.cli import options
from bridge.messages import Message

_FORMATS = Message("""\b
Formats, with the extensions that choose them for output:
  pod (.iso), pod-text (.txt)            search patterns, GOST 7.52
  folia (.iso), folia-text (.txt)        vocabularies, GOST R 7.0.47
  headings (.txt)                        one a line, GOST 7.80
  marc (.mrc), marcxml (.xml), marcjson (.json), mrk (.mrk)
  rdfxml (.rdf), turtle (.ttl), ntriples (.nt), jsonld (.jsonld)
  table (.csv .tsv .xlsx), thesaurus-text
  viniti, rusmarc, irbis                 for reading only
""")

_HELP = Message(
    "Convert files from one format to another.\n\n"
    "The format and encoding of each INPUT come from its content; - is standard input, and .gz works. A record"
    " that cannot be converted goes to OUTPUT.rejects."
)


@click.command("convert", help=_HELP, epilog=_FORMATS)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@click.option(
    "-o", "--output", metavar="OUTPUT", required=True, help=Message("The file to write; - is standard output.")
)
@options.from_format
@click.option(
    "--to", "to_format", metavar="FORMAT", help=Message("The output's format, if its extension does not tell.")
)
@options.encoding
@options.output_encoding
@click.option("--base-uri", metavar="URI", help=Message("Where new URIs begin, such as https://example.org/t/."))
@click.option("--vocabulary", metavar="FILE", help=Message("A thesaurus to link the documents' descriptors to."))
@options.mapping
@options.kind
@click.option("--romanize", metavar="SYSTEM", help=Message("Add each heading's Latin form: ala-lc or gost-7.79."))
@click.option("--plain", is_flag=True, help=Message("Write no residue: only what the output has its own place for."))
@options.strict
@click.option("--verify", is_flag=True, help=Message("Convert the output back, and compare it with the input."))
@options.report
@click.option(
    "--jobs", type=click.IntRange(1, 512), metavar="N", help=Message("Worker processes.  [default: every core]")
)
@options.messages
def command(inputs: tuple[str, ...], output: str, jobs: int | None, **settings: Any) -> int:
    from bridge.cli.progress import show_progress
    from bridge.cli.summary import print_summary
    from bridge.pipeline.parallel import count_cores

    with show_progress() as progress:
        report = bridge.convert(inputs, output, jobs=jobs or count_cores(), progress=progress, **settings)
    print_summary(report)
    return report.exit_code
