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
    -- The CSV of a final documento.
    csv TEXT,
    -- These four are taken from the body, to search by.
    code TEXT,
    name TEXT,
    start_date TEXT,
    words TEXT NOT NULL,
    -- The unit in the json format, without its children, and the blobs that it refers to. Last, so a search need not read it.
    body TEXT NOT NULL
);
CREATE INDEX units_by_parent ON units (parent, position);
CREATE INDEX classes_by_parent ON units (parent, position, id) WHERE file IS NULL;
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

-- Each blob that a unit refers to in any of its versions, or that a transfer has as its package.
CREATE TABLE blobs (
    holder TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    size BIGINT NOT NULL,
    PRIMARY KEY (holder, sha256)
);
CREATE INDEX holders_by_blob ON blobs (sha256);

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

-- Who is signed in to the workbench. Not backed up.
CREATE TABLE sign_ins (
    digest TEXT PRIMARY KEY,
    key_digest TEXT NOT NULL,
    -- Seconds since 1970.
    expires BIGINT NOT NULL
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

-- What anonymous callers see, and all that they see: the published units, with their private values taken out.
-- The columns are those of units, in public ids.
CREATE TABLE public_units (
    id TEXT PRIMARY KEY,
    parent TEXT,
    position BIGINT NOT NULL,
    file TEXT,
    level TEXT NOT NULL,
    state TEXT,
    version BIGINT NOT NULL,
    csv TEXT,
    code TEXT,
    name TEXT,
    start_date TEXT,
    words TEXT NOT NULL,
    -- Its real id; and that of its file, or its own if it is in none.
    unit TEXT NOT NULL UNIQUE,
    root TEXT NOT NULL,
    body TEXT NOT NULL
);
CREATE INDEX public_by_parent ON public_units (parent, position);
CREATE INDEX public_classes_by_parent ON public_units (parent, position, id) WHERE file IS NULL;
CREATE INDEX public_by_level ON public_units (level, id);
CREATE INDEX public_by_code ON public_units (code) WHERE code IS NOT NULL;
CREATE INDEX public_agents_by_name ON public_units (name) WHERE level = 'agent';
CREATE INDEX public_by_root ON public_units (root);

CREATE TABLE public_organs (
    file TEXT NOT NULL,
    organ TEXT NOT NULL,
    PRIMARY KEY (file, organ)
);

-- Every class and file that has been public, for harvesters.
CREATE TABLE harvest (
    id TEXT PRIMARY KEY,
    parent TEXT,
    level TEXT NOT NULL,
    -- In UTC, to the second.
    changed TEXT NOT NULL,
    deleted BIGINT NOT NULL
);
CREATE INDEX harvest_by_parent ON harvest (parent, id);
CREATE INDEX harvest_by_level ON harvest (level, id);

-- The latest change to each unit, for the staff and for the public. Serials rise in the order of commits.
CREATE TABLE changes (
    audience TEXT NOT NULL,
    unit TEXT NOT NULL,
    serial BIGINT NOT NULL,
    PRIMARY KEY (audience, unit)
);
CREATE INDEX changes_in_order ON changes (audience, serial);

CREATE TABLE clock (
    audience TEXT PRIMARY KEY,
    serial BIGINT NOT NULL,
    -- The serial at which something that had been public was last changed or withdrawn.
    retracted BIGINT NOT NULL
);
INSERT INTO clock (audience, serial, retracted) VALUES ('staff', 0, 0), ('public', 0, 0);

-- The store's identity, and the crosswalks in force.
CREATE TABLE settings (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- Blobs that have been removed, or were about to be. Whoever names one again checks that it is there.
CREATE TABLE erased (
    sha256 TEXT PRIMARY KEY
);

-- The outbox: one row for each expediente and destination.
CREATE TABLE transfers (
    id TEXT PRIMARY KEY,
    batch TEXT NOT NULL,
    destination TEXT NOT NULL,
    unit TEXT NOT NULL,
    state TEXT NOT NULL,
    -- When it is next to be taken up, in milliseconds since 1970; for one in hand, when its lease runs out.
    due BIGINT NOT NULL,
    lease TEXT,
    -- All the rest, as JSON.
    body TEXT NOT NULL,
    UNIQUE (unit, destination)
);
CREATE INDEX transfers_due ON transfers (due) WHERE state IN ('queued', 'sending', 'waiting');
CREATE INDEX transfers_by_batch ON transfers (batch, id);
CREATE INDEX transfers_by_state ON transfers (state, id);

CREATE TABLE answers (
    transfer TEXT NOT NULL,
    number BIGINT NOT NULL,
    time TEXT NOT NULL,
    operation TEXT NOT NULL,
    code TEXT,
    words TEXT NOT NULL,
    PRIMARY KEY (transfer, number)
);

-- What an archive calls our units.
CREATE TABLE links (
    unit TEXT NOT NULL,
    destination TEXT NOT NULL,
    node TEXT NOT NULL,
    identifier TEXT,
    PRIMARY KEY (unit, destination, node)
);
CREATE INDEX links_by_node ON links (node);
