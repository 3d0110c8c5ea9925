"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from ruledelta.model import Severity

File = Annotated[
    Path,
    Argument(
        help="A PDF, scan, DOCX, text file, web page, e-mail, zip archive or saved result;"
        " - is standard input."
    ),
]
Files = Annotated[
    list[Path],
    Argument(
        metavar="FILE|FOLDER...",
        help="Filings or saved results, or folders of them; - is standard input.",
    ),
]
Baseline = Annotated[
    Path | None,
    Option(
        metavar="OLD",
        help="The earlier text: a filing, a rulebook or a saved result. It settles lost marks and"
        " exposes changes that nobody marked.",
    ),
]
Convention = Annotated[
    Literal["bracket", "strike", "both", "double-underline", "bold", "colour", "none"] | None,
    Option(
        metavar="NAME",
        help="Override the legend. bracket, strike or both: how deletions are marked, beside"
        " underlined additions. double-underline or bold: how additions are marked. colour: blue"
        " additions and red deletions. none: no marks.",
    ),
]
FailOn = Annotated[
    Severity | None,
    Option(help="Exit with status 1 if there is a finding at least this grave."),
]
Folder = Annotated[
    Path, Option("--output", "-o", metavar="DIR", help="The folder to write the reports in.")
]
Docx = Annotated[bool, Option("--docx", help="Also write NAME.docx, with tracked changes.")]
Format = Annotated[
    Literal["table", "json", "jsonl", "csv", "xlsx"] | None,
    Option("--format", help="By default the one that the name after -o suggests, or else table."),
]
Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write here in place of standard output."),
]
