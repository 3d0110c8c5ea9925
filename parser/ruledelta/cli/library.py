"""The `library` commands and their help. Each imports its work as it runs."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, BadParameter, Option, Typer

from ruledelta.cli import options

app = Typer(
    help="Keep filings in one file, and ask what a rule or a term was on any date."
    "\n\nStart with: ruledelta library add FILE|FOLDER...",
    no_args_is_help=True,
    rich_markup_mode=None,
)


def _day(text: str) -> date:
    """Only 2025-03-04 or March 4, 2025: 03/04/2025 is another day in Europe."""
    from ruledelta.dates import find_dates

    if text.casefold() == "today":
        return date.today()
    found = [match for match in find_dates(text) if match.end - match.start == len(text.strip())]
    if not found or "/" in text:
        raise BadParameter(f'"{text}" is not a date; write it as 2025-03-04')
    return found[0].value


def _date(help: str) -> Any:
    return Option(parser=_day, metavar="DATE", help=help)


def _format(default: str) -> Any:
    help = f"By default the one that the name after -o suggests, or else {default}."
    return Option("--format", help=help)


Db = Annotated[
    Path | None,
    Option(metavar="FILE", help="The library; by default $RULEDELTA_DB, or else ruledelta.db."),
]
Exchange = Annotated[str | None, Option(metavar="CODE", help="Only this exchange.")]
GivenExchange = Annotated[
    str | None, Option(metavar="CODE", help="The exchange's code, over what a document says.")
]
On = Annotated[date | None, _date("The day to answer for; by default, today.")]
Approved = Annotated[bool, Option("--approved", help="Only what a reviewer has signed.")]
Jobs = Annotated[
    int | None, Option(min=1, help="Filings to read at once; by default one for each core.")
]
Listed = Annotated[Literal["table", "json", "jsonl", "csv", "xlsx"] | None, _format("table")]
_FILING = "A submission number, a file's name, or the start of its SHA-256."


@app.command()
def add(
    inputs: options.Files,
    effective: Annotated[date | None, _date("The date of each document that gives none.")] = None,
    exchange: GivenExchange = None,
    jobs: Jobs = None,
    db: Db = None,
) -> None:
    """Read filings, rulebooks and chapters into the library, in any order."""
    from ruledelta.cli import library_upkeep

    library_upkeep.add(db, inputs, exchange, effective, jobs)


@app.command()
def rule(
    id: Annotated[str, Argument(metavar="ID", help='Such as 1402, 1402(g) or "Chapter 14".')],
    on: On = None,
    history: Annotated[
        bool, Option("--history", help="Every revision as a redline, with its filing.")
    ] = False,
    form: Annotated[Literal["text", "json", "html", "docx"] | None, _format("text")] = None,
    output: options.Output = None,
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """Print a unit, a rule or a chapter as it stood on a date."""
    from ruledelta.cli import library_queries

    library_queries.rule(db, id, on, exchange, form, output, history=history)


@app.command()
def terms(
    code: Annotated[
        str | None, Argument(help="A product's code, id or name; by default, all products.")
    ] = None,
    on: On = None,
    history: Annotated[
        bool, Option("--history", help="Every value that each term has had or will have.")
    ] = False,
    approved: Approved = False,
    form: Listed = None,
    output: options.Output = None,
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """List the contract terms in force on a date."""
    from ruledelta.cli import library_queries

    library_queries.terms(db, code, on, exchange, form, output, history=history, approved=approved)


@app.command()
def changes(
    since: Annotated[date | None, _date("The first day to list; by default, the earliest.")] = None,
    until: Annotated[date | None, _date("The last day to list.")] = None,
    watch: Annotated[
        Path | None, Option(metavar="FILE", help="A list of codes, names and rules to keep to.")
    ] = None,
    approved: Approved = False,
    form: Annotated[
        Literal["table", "json", "jsonl", "csv", "xlsx", "ics", "eml"] | None, _format("table")
    ] = None,
    output: options.Output = None,
    sender: Annotated[
        str | None, Option("--from", metavar="ADDRESS", help="The sender of an eml digest.")
    ] = None,
    to: Annotated[
        list[str] | None, Option(metavar="ADDRESS", help="A recipient of an eml digest.")
    ] = None,
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """List what took effect or will: as data, a calendar or a mail digest."""
    from ruledelta.cli import library_queries

    wanted = {"since": since, "until": until, "exchange": exchange, "approved": approved}
    library_queries.changes(db, wanted, watch, form, output, sender, to or [])


@app.command()
def reconcile(
    master: Annotated[Path, Argument(help="Your reference data, as CSV or XLSX.")],
    on: On = None,
    approved: Approved = False,
    column: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=MEANING",
            help='What a column holds: "Limit=position_limit", "Root=code" or "Tick=ignore".',
        ),
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None,
        Option(help="The decimal mark, where the file's own figures do not show it."),
    ] = None,
    fail_on: Annotated[
        Literal["differs", "upcoming", "unknown"] | None,
        Option(help="Exit with status 1 on this outcome, or one that is named before it."),
    ] = None,
    form: Listed = None,
    output: options.Output = None,
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """Compare your security master with the terms in force."""
    from ruledelta.cli import library_queries

    wanted = {"on": on, "exchange": exchange, "approved": approved, "decimal": decimal}
    library_queries.reconcile(db, master, wanted, column or [], fail_on, form, output)


@app.command()
def search(
    words: Annotated[list[str], Argument(metavar="WORDS", help="Plain words; all must be there.")],
    limit: Annotated[int, Option(min=1, max=10_000, help="The most hits to list.")] = 20,
    form: Listed = None,
    output: options.Output = None,
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """Find words in the rules, past and present, and in the letters."""
    from ruledelta.cli import library_queries

    library_queries.search(db, " ".join(words), exchange, limit, form, output)


@app.command()
def products(
    words: Annotated[str | None, Argument(help="A code, or words of a name.")] = None,
    form: Listed = None,
    output: options.Output = None,
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """List the products, with their ids, codes and former names."""
    from ruledelta.cli import library_queries

    library_queries.products(db, words, exchange, form, output)


@app.command("list")
def list_filings(
    held: Annotated[
        bool, Option("--held", help="Only those that lack an exchange or a date.")
    ] = False,
    form: Listed = None,
    output: options.Output = None,
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """List the filings, the latest in effect first."""
    from ruledelta.cli import library_queries

    library_queries.filings(db, exchange, form, output, held=held)


@app.command()
def check(exchange: Exchange = None, db: Db = None) -> None:
    """List each place where a filing does not start from the text in force.

    The exit status is 1 if there is any.
    """
    from ruledelta.cli import library_upkeep

    library_upkeep.check(db, exchange)


@app.command()
def place(
    filing: Annotated[str, Argument(help=_FILING)],
    effective: Annotated[date | None, _date("Its date, over what it says itself.")] = None,
    exchange: GivenExchange = None,
    db: Db = None,
) -> None:
    """Set the exchange or the date of a filing that is in the library."""
    from ruledelta.cli import library_upkeep

    library_upkeep.place(db, filing, exchange, effective)


@app.command()
def remove(
    filings: Annotated[list[str], Argument(metavar="FILING...", help=_FILING)],
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """Remove filings and all that follows from them. Reviewers' decisions are kept."""
    from ruledelta.cli import library_upkeep

    library_upkeep.remove(db, filings, exchange)


@app.command()
def reread(
    filings: Annotated[list[str] | None, Argument(metavar="[FILING]...", help=_FILING)] = None,
    jobs: Jobs = None,
    exchange: Exchange = None,
    db: Db = None,
) -> None:
    """Read the named filings again, or else all that another release read."""
    from ruledelta.cli import library_upkeep

    library_upkeep.reread(db, filings or [], exchange, jobs)


@app.command()
def backup(
    copy: Annotated[Path, Argument(help="The file to write, which must not exist.")], db: Db = None
) -> None:
    """Write a whole copy of the library. It is safe while others use it."""
    from ruledelta.cli import library_upkeep

    library_upkeep.back_up(db, copy)
