-- A document without its nulls and empty arrays. An array within an array is kept whole.
CREATE FUNCTION stored_form(document jsonb) RETURNS jsonb LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  CASE jsonb_typeof(document)
    WHEN 'object' THEN
      RETURN (SELECT coalesce(jsonb_object_agg(key, stored_form(value)), '{}')
              FROM jsonb_each(document) WHERE value NOT IN ('null', '[]'));
    WHEN 'array' THEN
      RETURN (SELECT jsonb_agg(CASE jsonb_typeof(item) WHEN 'object' THEN stored_form(item) ELSE item END)
              FROM jsonb_array_elements(document) AS item);
    ELSE
      RETURN document;
  END CASE;
END $$;
