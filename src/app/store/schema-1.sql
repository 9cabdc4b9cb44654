-- A released migration never changes. A side is 0 for Black and 1 for White, and a key is a folded name.
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;

CREATE TABLE own_names (key TEXT PRIMARY KEY, name TEXT NOT NULL) STRICT;

CREATE TABLE games (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- Of the start and the moves.
    fingerprint TEXT NOT NULL,
    black TEXT NOT NULL,
    white TEXT NOT NULL,
    black_key TEXT NOT NULL,
    white_key TEXT NOT NULL,
    -- As 2026-01-31 18:05:00, or empty.
    date TEXT NOT NULL,
    outcome TEXT NOT NULL CHECK (outcome IN ('black', 'white', 'draw', 'unknown')),
    plies INTEGER NOT NULL,
    -- The English names, or empty.
    black_opening TEXT NOT NULL,
    white_opening TEXT NOT NULL,
    -- All that a search looks in, folded.
    words TEXT NOT NULL,
    -- For a game that was played in the app.
    played_side INTEGER,
    is_deleted INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX games_by_fingerprint ON games (fingerprint);

-- Apart, so that a listing reads little. Each is a JKF file, deflated.
CREATE TABLE records (game INTEGER PRIMARY KEY REFERENCES games, record BLOB NOT NULL) STRICT;

CREATE VIEW library AS
SELECT *, coalesce(
    played_side,
    CASE WHEN black_key IN (SELECT key FROM own_names) THEN 0 WHEN white_key IN (SELECT key FROM own_names) THEN 1 END
) AS own_side
FROM games;

-- The analysis itself is a file, as in a review's folder.
CREATE TABLE analyses (
    game INTEGER NOT NULL REFERENCES games,
    side INTEGER NOT NULL,
    -- The analyst's fingerprint.
    model INTEGER NOT NULL,
    PRIMARY KEY (game, side)
) STRICT;

CREATE TABLE puzzles (
    name TEXT PRIMARY KEY,
    game INTEGER NOT NULL REFERENCES games,
    side INTEGER NOT NULL,
    ply INTEGER NOT NULL,
    theme TEXT NOT NULL,
    -- Which of the growing intervals it has reached, and when that ends, in Unix time.
    step INTEGER NOT NULL DEFAULT 0,
    due INTEGER NOT NULL DEFAULT 0,
    -- A later analysis no longer has it.
    is_retired INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX puzzles_by_game ON puzzles (game, side);

CREATE TABLE attempts (puzzle TEXT NOT NULL REFERENCES puzzles, time INTEGER NOT NULL, is_solved INTEGER NOT NULL) STRICT;
CREATE INDEX attempts_by_puzzle ON attempts (puzzle);

-- Games against the engine. The version counts changes, so that one made on a stale view is refused.
CREATE TABLE tables (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    version INTEGER NOT NULL,
    state TEXT NOT NULL,
    is_over INTEGER NOT NULL DEFAULT 0,
    -- Its copy in the library, once it is over.
    game INTEGER REFERENCES games
) STRICT;

CREATE TABLE models (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    -- Within the folder `models`.
    file TEXT NOT NULL,
    -- For an nn.bin.
    fv_scale INTEGER,
    -- For a learned model, as JSON.
    report TEXT
) STRICT;
