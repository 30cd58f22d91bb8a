// What to call an object of which only the id is at hand. All that one rendering asks for goes into
// one request.
import { call } from './client';
import type { JsonObject } from './json';

export interface Label {
  id: string;
  name: string | null;
  types: string[];
  /** Of an object without a name or a type, such as a role in a film: what it holds... */
  document: JsonObject | null;
  /** ...and an object that links to it. */
  owner: string | null;
}

const LABELS = `
  UNWIND $ids AS id MATCH (n {@id: id})
  LET is_mediator = n.name IS NULL AND isEmpty(labels(n))
  RETURN id, n.name AS name, labels(n) AS types, CASE WHEN is_mediator THEN n END AS document,
    CASE WHEN is_mediator THEN head(COLLECT { MATCH (o)-->(n) RETURN o.@id LIMIT 1 }) END AS owner`;

let batch: { ids: Set<string>; labels: Promise<Map<string, Label>> } | undefined;

async function fetchLabels(ids: Set<string>): Promise<Map<string, Label>> {
  await new Promise((resolve) => setTimeout(resolve));
  batch = undefined;
  const labels = await call<Label[]>('match', { query: LABELS, params: { ids: [...ids] } });
  return new Map(labels.map((label) => [label.id, label]));
}

export async function labelOf(id: string): Promise<Label | undefined> {
  if (!batch) {
    const ids = new Set<string>();
    batch = { ids, labels: fetchLabels(ids) };
  }
  batch.ids.add(id);
  return (await batch.labels).get(id);
}
