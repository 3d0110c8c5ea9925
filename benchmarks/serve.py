"""Time the pages of `ruledelta serve` on a library of 10,000 filings, over HTTP.

    python benchmarks/serve.py [--filings 10000] [--keep FILE]

The library is that of library.py, and --keep is as there. The pages are timed on a copy of it.
Needs Linux and an idle core. Exits 1 if a page takes 200 ms or more.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from library import build
from ruledelta.library import Library

TARGET_MS = 200
RUNS = 9
_DIRECT = build_opener(ProxyHandler({}))


def _pages(path: Path) -> tuple[dict[str, str], str]:
    """Each page by name, and the filing that is reviewed: one of the product that has 500."""
    with Library(path) as library:
        busy = max(
            library.products(exchange="EX0", limit=2),
            key=lambda product: len(list(library.terms(product.id, history=True))),
        )
        usual = library.products(exchange="EX1", limit=1)[0]
        watch = [product.code for product in library.products(limit=400)[::20]]
        library.set_setting("watchlist", [*watch, "10002"])
        filing = list(library.terms(busy.id, history=True))[-1].sha256
        last_page = library.count() // 25
    return {
        "inbox, with a watchlist": "",
        "inbox, last page": f"?page={last_page}",
        "review": f"filings/{filing}",
        "marked text": f"filings/{filing}/text",
        "search, common words": "search?q=position+limit",
        "search, a rule's number": "search?q=10002",
        "rule with 20 versions": "rules/EX1?id=10002",
        "rule with 500 versions": "rules/EX0?id=10002",
        "products": "products",
        "product with 20 filings": f"products/EX1?id={usual.id}",
        "product with 500 filings": f"products/EX0?id={busy.id}",
        "coming": "coming?since=2020-01-01",
        "coming, watchlist only": "coming?since=2020-01-01&watched=on",
    }, filing


def _cpu_ms(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return 1000 * (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _timed(name: str, pid: int, request: Callable[[], object]) -> bool:
    times, cpu = [], _cpu_ms(pid)
    for _ in range(RUNS):
        start = time.perf_counter()
        request()
        times.append(1000 * (time.perf_counter() - start))
    median, cpu = statistics.median(times), (_cpu_ms(pid) - cpu) / RUNS
    print(f"{name:<28}{times[0]:>7.0f}{median:>8.0f}{cpu:>12.0f}")
    return median < TARGET_MS


def _measure(path: Path) -> bool:
    pages, filing = _pages(path)
    command = ["serve", "--db", path, "--port", "0", "--no-browser", "--reviewer", "benchmark"]
    server = subprocess.Popen(
        [sys.executable, "-m", "ruledelta", *command], stdout=subprocess.PIPE, text=True
    )
    try:
        address = server.stdout.readline().strip()

        def fetch(page: str, form: dict[str, str] | None = None) -> str:
            with _DIRECT.open(address + page, form and urlencode(form).encode()) as answer:
                return answer.read().decode()

        print(f"{'milliseconds':<28}{'first':>7}{'median':>8}{'server CPU':>12}")
        met = [_timed(name, server.pid, lambda p=page: fetch(p)) for name, page in pages.items()]
        desk = fetch(f"filings/{filing}")

        def decide() -> None:
            nonlocal desk
            seen, row = (re.search(f'{n}(.+?)"', desk)[1] for n in ('data-stamp="', 'id="row-'))
            form = {"action": "accept", "row": row, "seen": seen}
            desk = json.loads(fetch(f"filings/{filing}/decisions", form))["html"]

        return all([*met, _timed("a decision, on disk", server.pid, decide)])
    finally:
        server.terminate()
        server.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--filings", type=int, default=10_000)
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "library.db"
        build(options.keep or path, options.filings)
        if options.keep:
            shutil.copy(options.keep, path)
        sys.exit(0 if _measure(path) else 1)


if __name__ == "__main__":
    main()
