// What to call an object of which only the id is at hand. All that one rendering asks for goes into
// one request.
import { call } from './client';
import { type Json, type JsonObject, NAME_PROPERTIES, nameOf } from './json';

export interface Label {
  id: string;
  name?: string;
  types: string[];
  /** Of an object without a key, a name or a type, such as a role in a film: what it holds... */
  document: JsonObject | null;
  /** ...and an object that links to it. */
  owner: string | null;
}

const LABELS = `
  UNWIND $ids AS id MATCH (n {@id: id})
  LET is_mediator = id STARTS WITH '/guid/' AND n.name IS NULL AND isEmpty(labels(n))
  RETURN id, [key IN $keys WHERE key IN keys(n) | [key, n[key]]] AS names, labels(n) AS types,
    CASE WHEN is_mediator THEN n END AS document,
    CASE WHEN is_mediator THEN head(COLLECT { MATCH (o)-->(n) RETURN o.@id LIMIT 1 }) END AS owner`;

let batch: { ids: Set<string>; labels: Promise<Map<string, Label>> } | undefined;

async function fetchLabels(ids: Set<string>): Promise<Map<string, Label>> {
  await new Promise((resolve) => setTimeout(resolve));
  batch = undefined;
  const params = { ids: [...ids], keys: NAME_PROPERTIES };
  const rows = await call<(Label & { names: [string, Json][] })[]>('match', {
    query: LABELS,
    params,
  });
  return new Map(
    rows.map((row) => [row.id, { ...row, name: nameOf(Object.fromEntries(row.names)) }]),
  );
}

export async function labelOf(id: string): Promise<Label | undefined> {
  if (!batch) {
    const ids = new Set<string>();
    batch = { ids, labels: fetchLabels(ids) };
  }
  batch.ids.add(id);
  return (await batch.labels).get(id);
}
