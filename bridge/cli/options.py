"""The options that several subcommands share."""

import click

from bridge.messages import Message

from_format = click.option(
    "--from", "from_format", metavar="FORMAT", help=Message("The input's format, if its content misleads.")
)
encoding = click.option("--encoding", metavar="NAME", help=Message("The input's encoding, if its content misleads."))
mapping = click.option("--mapping", metavar="FILE", help=Message("Your TOML, laid over the crosswalks and profiles."))
kind = click.option(
    "--kind",
    metavar="KIND",
    help=Message("What every heading is: person, family, body, meeting, title, designation or place."),
)
output_encoding = click.option(
    "--output-encoding", metavar="NAME", help=Message("The output's encoding.  [default: utf-8]")
)
strict = click.option("--strict", is_flag=True, help=Message("Exit with 1 on a warning too."))
report = click.option("--report", metavar="FILE", help=Message("Write every finding to a .json, .csv or .html file."))
# `language.choose_language` has read it already. It is declared for the help, and so that a wrong value is refused.
messages = click.option(
    "--messages",
    type=click.Choice(["ru", "en"], case_sensitive=False),
    metavar="ru|en",
    expose_value=False,
    help=Message("The language of messages.  [default: the system's]"),
)
