-- Loads the files in the directory :pieces, in order.
\set QUIET on
\pset footer off
SELECT coalesce(sum(triad.load_rdf(pg_read_file(:'pieces' || '/' || piece), :'format',
                                   nullif(:'base', ''), scope => 'demo')), 0) AS triples
FROM (SELECT piece FROM pg_ls_dir(:'pieces') AS piece ORDER BY piece) AS pieces;
