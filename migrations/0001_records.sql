-- One row for each unit, agent, activity, rule and relation.
CREATE TABLE units (
    id TEXT PRIMARY KEY,
    parent TEXT REFERENCES units (id),
    position BIGINT NOT NULL,
    level TEXT NOT NULL,
    -- Its title or name.
    name TEXT,
    -- The unit in the json format, without its children.
    body TEXT NOT NULL,
    -- The blobs of its ENI file, and where the element lies in it, as JSON.
    original TEXT
);
CREATE INDEX units_by_parent ON units (parent, position);
CREATE INDEX units_by_name ON units (level, name);

-- Keys are kept only as their SHA-256.
CREATE TABLE api_keys (
    digest TEXT PRIMARY KEY,
    role TEXT NOT NULL,
    created TEXT NOT NULL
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
