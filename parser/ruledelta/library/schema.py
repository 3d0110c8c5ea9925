"""The tables of a library, and the steps that bring an older one up to date.

`filings`, `sources`, `results`, `decisions` and `settings` are the record. `products` keeps ids
stable, with `aliases` and `handles`. All else is derived from them.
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
        -- Why it is held, if that is a fault of ruledelta's.
        fault TEXT,
        exchange TEXT,
        effective TEXT,
        date_basis TEXT,
        -- Sorts the filings of an exchange in order of effect.
        turn TEXT,
        kind TEXT NOT NULL,
        submission_number TEXT,
        subject TEXT,
        filed TEXT,
        title TEXT NOT NULL DEFAULT '',
        headline TEXT NOT NULL DEFAULT '',
        findings TEXT NOT NULL DEFAULT '{}',
        approved INTEGER NOT NULL DEFAULT 0,
        review TEXT,
        rejected_rules TEXT NOT NULL DEFAULT '[]',
        -- Equal for copies of one filing, such as its PDF and its text. Only one of them counts.
        fingerprint INTEGER,
        copy_of INTEGER
    )""",
    "CREATE INDEX filings_by_approval ON filings (approved, turn)",
    "CREATE INDEX filings_by_fingerprint ON filings (fingerprint)",
    "CREATE INDEX filings_by_name ON filings (name)",
    "CREATE INDEX filings_by_number ON filings (submission_number COLLATE NOCASE)",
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
    # What one filing of a file does to the rules on one day.
    """CREATE TABLE steps (
        id INTEGER PRIMARY KEY,
        filing INTEGER NOT NULL REFERENCES filings,
        part INTEGER NOT NULL,
        submission_number TEXT,
        day TEXT NOT NULL,
        turn TEXT NOT NULL,
        -- It has yet to be applied to the text as that now stands.
        stale INTEGER NOT NULL DEFAULT 1,
        -- Its filing's sections and findings, as the text in force made them.
        settled BLOB,
        -- Notes of where it does not start from the text in force.
        conflicts TEXT
    )""",
    "CREATE INDEX steps_in_conflict ON steps (turn) WHERE conflicts IS NOT NULL",
    "CREATE INDEX steps_by_filing ON steps (filing)",
    "CREATE INDEX steps_by_turn ON steps (stale, turn)",
    # The units and numbers that a step looked up. If one changes, the step is stale.
    """CREATE TABLE lookups (
        key INTEGER NOT NULL,
        step INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE,
        PRIMARY KEY (key, step)
    ) WITHOUT ROWID""",
    "CREATE INDEX lookups_by_step ON lookups (step)",
    # A unit's own text from a turn on. `unit` stays the same when it is renumbered.
    """CREATE TABLE versions (
        id INTEGER PRIMARY KEY,
        step INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE,
        unit INTEGER NOT NULL,
        turn TEXT NOT NULL,
        exchange TEXT NOT NULL,
        name TEXT NOT NULL,
        event TEXT,
        month TEXT,
        data TEXT NOT NULL
    )""",
    "CREATE UNIQUE INDEX versions_by_unit ON versions (unit, turn)",
    "CREATE INDEX versions_by_name ON versions (name, exchange, turn)",
    "CREATE INDEX versions_by_step ON versions (step)",
    """CREATE TABLE rule_changes (
        step INTEGER PRIMARY KEY REFERENCES steps ON DELETE CASCADE,
        data TEXT NOT NULL
    )""",
    # The rowid is a version's id, or for a letter minus the filing's.
    "CREATE VIRTUAL TABLE words USING fts5(title, body, tokenize = 'porter unicode61')",
    """CREATE TRIGGER version_leaves AFTER DELETE ON versions
        BEGIN DELETE FROM words WHERE rowid = old.id; END""",
    """CREATE TRIGGER filing_leaves AFTER DELETE ON filings
        BEGIN DELETE FROM words WHERE rowid = -old.id; END""",
    """CREATE TABLE products (
        id TEXT PRIMARY KEY,
        exchange TEXT NOT NULL,
        -- The product that this one turned out to be.
        merged_into TEXT,
        -- The rest follow its latest mention, and are null if it has none.
        code TEXT,
        name TEXT,
        kind TEXT,
        symbols TEXT,
        names TEXT
    )""",
    "CREATE INDEX products_by_code ON products (code, exchange)",
    # A way in which filings refer to a product: a name with its kind, codes and chapter.
    """CREATE TABLE aliases (
        id INTEGER PRIMARY KEY,
        data TEXT NOT NULL UNIQUE,
        product TEXT REFERENCES products
    )""",
    "CREATE INDEX aliases_by_product ON aliases (product)",
    # The codes, names and chapters by which an alias is found.
    """CREATE TABLE handles (
        handle TEXT NOT NULL,
        alias INTEGER NOT NULL REFERENCES aliases ON DELETE CASCADE,
        PRIMARY KEY (handle, alias)
    ) WITHOUT ROWID""",
    "CREATE INDEX handles_by_alias ON handles (alias)",
    # What one filing says of the terms of one product, or of none.
    """CREATE TABLE mentions (
        id INTEGER PRIMARY KEY,
        filing INTEGER NOT NULL REFERENCES filings,
        alias INTEGER REFERENCES aliases,
        turn TEXT NOT NULL,
        data TEXT NOT NULL
    )""",
    "CREATE INDEX mentions_by_filing ON mentions (filing)",
    "CREATE INDEX mentions_by_alias ON mentions (alias, turn)",
    # The days on which a filing changes a rule or a term.
    """CREATE TABLE days (
        day TEXT NOT NULL,
        filing INTEGER NOT NULL REFERENCES filings,
        PRIMARY KEY (day, filing)
    ) WITHOUT ROWID""",
    "CREATE INDEX days_by_filing ON days (filing)",
)

# Step n takes a library from version n to version n + 1. A released step is never edited.
MIGRATIONS: list[tuple[str, ...]] = [_FIRST]
