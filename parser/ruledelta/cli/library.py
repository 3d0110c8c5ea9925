"""The `library` commands and their help. Each imports its work as it runs."""

from typer import Typer

app = Typer(
    help="Keep filings in one file, and ask what a rule or a term was on any date."
    "\n\nStart with: ruledelta library add FILE|FOLDER...",
    no_args_is_help=True,
    rich_markup_mode=None,
)
