"""The commands and their help. Each imports its work as it runs, so that help is instant."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, BadParameter, Option, Typer

from ruledelta.cli import library, options, serve, terminal

app = Typer(
    help="Read futures exchange rule filings into redlines, rule records, specs and deltas."
    "\n\nStart with: ruledelta report FILING.pdf -o out",
    epilog="Exit status: 0 done; 1 findings at or above --fail-on; 2 bad usage or bad input.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_OUT = Path("out")


@app.command()
def report(
    inputs: options.Files,
    output: options.Folder = _OUT,
    baseline: options.Baseline = None,
    convention: options.Convention = None,
    fail_on: options.FailOn = None,
    docx: options.Docx = False,
    jobs: Annotated[
        int | None, Option(min=1, help="Filings to read at once; by default one for each core.")
    ] = None,
) -> None:
    """Write an HTML redline and JSON for each filing.

    Several filings get an index.html too. A second run skips those that have not changed.
    """
    from ruledelta.cli import actions

    actions.report(inputs, output, baseline, convention, fail_on, docx=docx, jobs=jobs)


@app.command()
def compare(
    old: Annotated[Path, Argument(help="The earlier version, or a saved result.")],
    new: Annotated[Path, Argument(help="The later version.")],
    output: options.Folder = _OUT,
    fail_on: options.FailOn = None,
    docx: options.Docx = False,
) -> None:
    """Write the report of what differs between two versions."""
    from ruledelta.cli import actions

    actions.report([new], output, old, None, fail_on, docx=docx, jobs=None)


@app.command()
def extract(
    file: options.File,
    baseline: options.Baseline = None,
    convention: options.Convention = None,
    fail_on: options.FailOn = None,
) -> None:
    """Print rules, specs, deltas and findings as JSON."""
    from ruledelta.cli import actions

    actions.extract(file, baseline, convention, fail_on)


@app.command()
def deltas(
    inputs: options.Files,
    form: options.Format = None,
    output: options.Output = None,
    baseline: options.Baseline = None,
    convention: options.Convention = None,
    fail_on: options.FailOn = None,
) -> None:
    """List the contract terms that change."""
    from ruledelta.cli import actions

    actions.list_terms("deltas", inputs, form, output, baseline, convention, fail_on)


@app.command()
def specs(
    inputs: options.Files,
    form: options.Format = None,
    output: options.Output = None,
    baseline: options.Baseline = None,
    convention: options.Convention = None,
    fail_on: options.FailOn = None,
) -> None:
    """List the contract terms as they stand after the filing."""
    from ruledelta.cli import actions

    actions.list_terms("specs", inputs, form, output, baseline, convention, fail_on)


@app.command()
def text(
    file: options.File,
    side: Annotated[
        Literal["before", "after", "marked"],
        Option(help="marked is CriticMarkup: {--old--}{++new++}."),
    ] = "marked",
    baseline: options.Baseline = None,
    convention: options.Convention = None,
) -> None:
    """Print the whole document: before, after or marked."""
    from ruledelta.cli import actions

    actions.text(file, side, baseline, convention)


@app.command()
def inspect(
    file: Annotated[Path, Argument(help="A PDF or a scanned image; with --terms, any filing.")],
    page: Annotated[int | None, Option(min=1, help="The page to draw; 1 by default.")] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The file to write. A page goes to NAME-page-N.png by default.",
        ),
    ] = None,
    terms: Annotated[
        bool,
        Option(
            "--terms",
            help="In place of a page, list each candidate for a term: what became of it, the"
            " evidence and the runner-up.",
        ),
    ] = False,
) -> None:
    """Draw a page with what was found on it, or explain the terms."""
    from ruledelta.cli import actions

    if terms and page:
        raise BadParameter("--terms covers the whole file, so leave out --page")
    if terms:
        actions.explain_terms(file, output)
    else:
        actions.inspect(file, page or 1, output)


@app.command()
def schema() -> None:
    """Print the JSON Schema of a result."""
    from ruledelta.stored import schema_json

    terminal.emit(schema_json())


app.add_typer(library.app, name="library")
app.command()(serve.serve)
