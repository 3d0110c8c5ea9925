"""The tables of a library, and the steps that bring an older one up to date.

`filings`, `sources`, `results`, `decisions` and `settings` are the record. `products` keeps ids
stable. All else is derived from them.
"""

# "RuDl": what marks a SQLite file as a library.
APPLICATION_ID = 0x5275446C

_FIRST = (
    """CREATE TABLE filings (
        id INTEGER PRIMARY KEY,
        sha256 TEXT NOT NULL UNIQUE,
        -- Of the stored bytes. It differs from sha256 where they are a saved result.
        digest TEXT NOT NULL,
        name TEXT NOT NULL,
        added TEXT NOT NULL,
        -- The release that read it.
        reader TEXT NOT NULL,
        given_exchange TEXT,
        given_effective TEXT,
        state TEXT NOT NULL,
        exchange TEXT,
        effective TEXT,
        date_basis TEXT,
        -- Sorts the filings of an exchange in order of effect.
        turn TEXT,
        kind TEXT NOT NULL,
        submission_number TEXT,
        subject TEXT,
        filed TEXT,
        headline TEXT NOT NULL DEFAULT '',
        findings TEXT NOT NULL DEFAULT '{}',
        approved INTEGER NOT NULL DEFAULT 0,
        review TEXT
    )""",
    "CREATE INDEX filings_by_digest ON filings (digest)",
    "CREATE INDEX filings_by_turn ON filings (turn)",
    "CREATE INDEX filings_by_state ON filings (state, turn)",
    "CREATE INDEX filings_by_exchange ON filings (exchange, turn)",
    """CREATE TABLE sources (
        filing INTEGER PRIMARY KEY REFERENCES filings ON DELETE CASCADE,
        data BLOB NOT NULL
    )""",
    """CREATE TABLE results (
        filing INTEGER PRIMARY KEY REFERENCES filings ON DELETE CASCADE,
        -- Both are result JSON, deflated: as the filing reads alone, and against the library.
        alone BLOB NOT NULL,
        settled BLOB
    )""",
    """CREATE TABLE decisions (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        sha256 TEXT NOT NULL,
        at TEXT NOT NULL,
        reviewer TEXT NOT NULL,
        action TEXT NOT NULL,
        data TEXT NOT NULL
    )""",
    "CREATE INDEX decisions_by_source ON decisions (sha256, id)",
    """CREATE TRIGGER decisions_stay BEFORE DELETE ON decisions
        BEGIN SELECT RAISE(ABORT, 'the log of decisions is append-only'); END""",
    """CREATE TRIGGER decisions_stand BEFORE UPDATE ON decisions
        BEGIN SELECT RAISE(ABORT, 'the log of decisions is append-only'); END""",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
)

# Step n takes a library from version n to version n + 1. A released step is never edited.
MIGRATIONS: list[tuple[str, ...]] = [_FIRST]
