-- The index of words, for each audience. It keeps no text, and knows a unit by a number of its own,
-- because a dump or a VACUUM may change a table's rowids.

CREATE TABLE units_numbers (number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE);
CREATE VIRTUAL TABLE units_words USING fts5 (words, content = '', contentless_delete = 1, detail = none, tokenize = ascii);

CREATE TRIGGER units_added AFTER INSERT ON units BEGIN
    INSERT INTO units_numbers (id) VALUES (new.id);
    INSERT INTO units_words (rowid, words) VALUES (last_insert_rowid(), new.words);
END;
CREATE TRIGGER units_changed AFTER UPDATE OF words ON units WHEN new.words <> old.words BEGIN
    UPDATE units_words SET words = new.words WHERE rowid = (SELECT number FROM units_numbers WHERE id = new.id);
END;
CREATE TRIGGER units_removed AFTER DELETE ON units BEGIN
    DELETE FROM units_words WHERE rowid = (SELECT number FROM units_numbers WHERE id = old.id);
    DELETE FROM units_numbers WHERE id = old.id;
END;

CREATE TABLE public_units_numbers (number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE);
CREATE VIRTUAL TABLE public_units_words USING fts5 (words, content = '', contentless_delete = 1, detail = none, tokenize = ascii);

CREATE TRIGGER public_units_added AFTER INSERT ON public_units BEGIN
    INSERT INTO public_units_numbers (id) VALUES (new.id);
    INSERT INTO public_units_words (rowid, words) VALUES (last_insert_rowid(), new.words);
END;
CREATE TRIGGER public_units_changed AFTER UPDATE OF words ON public_units WHEN new.words <> old.words BEGIN
    UPDATE public_units_words SET words = new.words WHERE rowid = (SELECT number FROM public_units_numbers WHERE id = new.id);
END;
CREATE TRIGGER public_units_removed AFTER DELETE ON public_units BEGIN
    DELETE FROM public_units_words WHERE rowid = (SELECT number FROM public_units_numbers WHERE id = old.id);
    DELETE FROM public_units_numbers WHERE id = old.id;
END;
