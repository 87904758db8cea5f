-- The index of words, for each audience. They are split already, so no parser and no extension is needed.

CREATE INDEX units_by_word ON units USING gin (array_to_tsvector(string_to_array(ltrim(words), ' ')));
CREATE INDEX public_by_word ON public_units USING gin (array_to_tsvector(string_to_array(ltrim(words), ' ')));
