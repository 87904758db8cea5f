-- What a search narrows by when its matches are rare.

CREATE INDEX units_by_file ON units (file, level, id) WHERE file IS NOT NULL;
CREATE INDEX units_by_date ON units (start_date, level) WHERE start_date IS NOT NULL;
CREATE INDEX units_by_state ON units (state, level) WHERE state IS NOT NULL;

CREATE INDEX public_by_file ON public_units (file, level, id) WHERE file IS NOT NULL;
CREATE INDEX public_by_date ON public_units (start_date, level) WHERE start_date IS NOT NULL;
CREATE INDEX public_by_state ON public_units (state, level) WHERE state IS NOT NULL;
CREATE INDEX public_files_by_organ ON public_organs (organ, file);
