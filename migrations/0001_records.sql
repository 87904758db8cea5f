-- The same statements run on SQLite and on PostgreSQL.

-- One row for each unit, agent, activity, rule and relation.
CREATE TABLE units (
    id TEXT PRIMARY KEY,
    parent TEXT REFERENCES units (id) DEFERRABLE INITIALLY DEFERRED,
    position BIGINT NOT NULL,
    -- The topmost expediente or documento that it is, or is in. Access and locking go by it.
    file TEXT,
    level TEXT NOT NULL,
    -- NULL for what is only described.
    state TEXT,
    version BIGINT NOT NULL,
    -- The unit in the json format, without its children, and the blobs that it refers to.
    body TEXT NOT NULL,
    -- The CSV of a final documento.
    csv TEXT,
    -- The rest is taken from the body, to search by.
    code TEXT,
    name TEXT,
    start_date TEXT,
    words TEXT NOT NULL
);
CREATE INDEX units_by_parent ON units (parent, position);
CREATE INDEX units_by_level ON units (level, id);
CREATE INDEX units_by_csv ON units (csv) WHERE csv IS NOT NULL;
CREATE INDEX units_by_code ON units (code) WHERE code IS NOT NULL;
CREATE INDEX agents_by_name ON units (name) WHERE level = 'agent';

CREATE TABLE organs (
    file TEXT NOT NULL,
    organ TEXT NOT NULL,
    PRIMARY KEY (file, organ)
);
CREATE INDEX files_by_organ ON organs (organ, file);

-- Bodies that were replaced, each under the last version that had it.
CREATE TABLE versions (
    unit TEXT NOT NULL,
    version BIGINT NOT NULL,
    state TEXT,
    body TEXT NOT NULL,
    PRIMARY KEY (unit, version)
);

-- Only ever added to. It outlives a discarded draft.
CREATE TABLE history (
    unit TEXT NOT NULL,
    version BIGINT NOT NULL,
    time TEXT NOT NULL,
    actor TEXT NOT NULL,
    action TEXT NOT NULL,
    note TEXT NOT NULL,
    crosswalks TEXT NOT NULL,
    PRIMARY KEY (unit, version)
);

-- Every blob that a body has referred to.
CREATE TABLE blobs (
    sha256 TEXT PRIMARY KEY,
    size BIGINT NOT NULL
);

CREATE TABLE idempotency (
    caller TEXT NOT NULL,
    token TEXT NOT NULL,
    -- A digest of the request, and what it created.
    request TEXT NOT NULL,
    unit TEXT NOT NULL,
    PRIMARY KEY (caller, token)
);

-- A key is kept only as its SHA-256.
CREATE TABLE api_keys (
    id TEXT PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    -- DIR3 codes, with blanks between them.
    organs TEXT NOT NULL,
    created TEXT NOT NULL,
    revoked TEXT
);

CREATE TABLE crosswalks (
    standard TEXT NOT NULL,
    version TEXT NOT NULL,
    -- File name and text of each table, as JSON.
    tables TEXT NOT NULL,
    -- When it was published; NULL for a draft.
    published TEXT,
    PRIMARY KEY (standard, version)
);
