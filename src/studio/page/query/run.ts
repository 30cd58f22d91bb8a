// Running a query of any language, for one of the forms in which a result is shown.
import { type Report, ask, call, send } from '../api/client';
import { type Json, type JsonObject, isObject, listOf, parseJson } from '../api/json';
import { format, literal, parse, returnOf } from '../api/syntax';
import type { Language } from './languages';
import { type ResultGraph, graphOfDocuments, graphOfSubgraph } from './result_graph';

export const MOST_ROWS = 1000;
export const MOST_ROWS_IN_GRAPH = 200;

export type Form = 'table' | 'json' | 'graph' | 'plan';

export interface Request {
  language: Language;
  query: string;
  /** Of a pattern: a JSON object, as text. */
  params?: string;
}

export interface Rows {
  kind: 'rows';
  json: Json;
  columns: string[];
  rows: JsonObject[];
  isCut: boolean;
  notices: Report[];
}

export type Outcome = Rows | { kind: 'graph'; graph: ResultGraph } | { kind: 'text'; text: string };

function rowsOf(json: Json, items: Json[], notices: Report[], first: string[] = []): Rows {
  const rows = items.map((item) => (isObject(item) ? item : { value: item }));
  const keys = new Set(rows.flatMap(Object.keys));
  const columns = [...new Set([...first.filter((key) => keys.has(key)), ...keys])];
  return { kind: 'rows', json, columns, rows, notices, isCut: false };
}

async function runPattern({ query, params }: Request, signal: AbortSignal): Promise<Rows> {
  const body = { query, params, max: MOST_ROWS + 1 };
  const { result, notices } = await ask<Json[]>('POST', '/match', { body, signal });
  // jsonb does not keep the order of the columns.
  const items = returnOf(await parse(query, signal))?.items ?? [];
  const order = items.map((item) => item.as ?? item.value.name ?? '');
  const rows = result.slice(0, MOST_ROWS);
  return { ...rowsOf(rows, rows, notices, order), isCut: result.length > MOST_ROWS };
}

async function runTree({ query }: Request, signal: AbortSignal): Promise<Rows> {
  const { result, notices } = await ask<Json>('POST', '/read', { body: { query }, signal });
  const [clause] = listOf(parseJson(query));
  return rowsOf(result, listOf(result), notices, isObject(clause) ? Object.keys(clause) : []);
}

async function runOData({ query }: Request, signal: AbortSignal): Promise<Outcome> {
  // What a URL would drop, or read as something else.
  const request = query.trimEnd().replace(/%(?![\da-f]{2})|[+#\\\s]/gi, encodeURIComponent);
  const response = await send('GET', `/odata/${request}`, { signal });
  const text = await response.text();
  if (response.headers.get('Content-Type') === 'application/xml') return { kind: 'text', text };
  const result = parseJson(text);
  if (isObject(result)) delete result['@odata.context'];
  const items = isObject(result) && !('@id' in result) ? result.value : result;
  return rowsOf(result, listOf(items), [], ['@id', 'name']);
}

async function subgraphOf({ query, params }: Request, signal: AbortSignal): Promise<ResultGraph> {
  const tree = await parse(query, signal);
  const parts = (tree.union ?? [tree]).map(returnOf);
  for (const result of parts) {
    if (
      result &&
      !(typeof result.limit?.value === 'number' && result.limit.value < MOST_ROWS_IN_GRAPH)
    ) {
      result.limit = literal(MOST_ROWS_IN_GRAPH);
    }
  }
  const limited = parts[0] ? await format(tree, signal) : `${query}\nLIMIT ${MOST_ROWS_IN_GRAPH}`;
  return graphOfSubgraph(await call('subgraph', { query: limited, params }, signal));
}

export async function runQuery(
  request: Request,
  form: Form,
  signal: AbortSignal,
): Promise<Outcome> {
  const { language, query, params } = request;
  if (language === 'pattern') {
    if (form === 'table' || form === 'json') return runPattern(request, signal);
    // The faults of the text as it stands come first, since only their positions fit it.
    const plan = await call<string[]>('explain', { query, params, run: form === 'plan' }, signal);
    return form === 'plan'
      ? { kind: 'text', text: plan.join('\n') }
      : { kind: 'graph', graph: await subgraphOf(request, signal) };
  }
  const outcome = await (language === 'tree' ? runTree : runOData)(request, signal);
  return form === 'graph' && outcome.kind === 'rows'
    ? { kind: 'graph', graph: graphOfDocuments(outcome.rows.slice(0, MOST_ROWS_IN_GRAPH)) }
    : outcome;
}
