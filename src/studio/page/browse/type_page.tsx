import type { VNode } from 'preact';
import { useCallback, useMemo, useState } from 'preact/hooks';
import { call } from '../api/client';
import { type JsonObject, nameOf, textOf } from '../api/json';
import { type Holds, type Use, placeOfType, shortName } from '../api/schema';
import { type Query, format, invoke } from '../api/syntax';
import { useStudio } from '../shell/context';
import { go, href } from '../shell/route';
import { Problem } from '../widgets/feedback';
import { TYPING_PAUSE_MS, useAction, useLoad } from '../widgets/hooks';
import { ObjectLink, Value } from '../widgets/value';
import { type TableState, queryOfTable } from './type_query';

const PAGE_SIZE = 50;

const FILTER_HINTS: Record<Holds, string> = {
  text: 'contains',
  json: 'contains',
  object: 'name',
  number: '>= 5',
  time: '>= 1987-03',
  boolean: 'true',
};

interface Page {
  query: string;
  first: number;
  total: number;
  documents: JsonObject[];
}

async function fetchPage(tree: Query, first: number, signal: AbortSignal): Promise<Page> {
  const items = [{ value: invoke('count', { type: 'star' }), as: 'total' }];
  const query = await format(tree, signal);
  const counting = await format(
    { clauses: tree.clauses?.with(-1, { type: 'return', items }) },
    signal,
  );
  const [rows, counts] = await Promise.all([
    call<{ n: JsonObject }[]>(
      'match',
      { query: `${query} SKIP ${first} LIMIT ${PAGE_SIZE}` },
      signal,
    ),
    call<{ total: number }[]>('match', { query: counting }, signal),
  ]);
  return { query, first, total: counts[0]?.total ?? 0, documents: rows.map(({ n }) => n) };
}

interface HeadingProps {
  use: Use;
  state: TableState;
  onChange: (state: TableState) => void;
}

function Heading({ use: { property, holds }, state, onChange }: HeadingProps): VNode {
  const canSort = !useStudio().schema.isCollection(property) && holds !== 'object';
  const sort = state.sort?.property === property ? state.sort : undefined;
  const name = shortName(property);
  const toggleSort = (): void =>
    onChange({ ...state, sort: { property, isDescending: sort?.isDescending === false } });
  return (
    <th
      class={holds === 'number' ? 'number' : undefined}
      title={property}
      aria-sort={sort && (sort.isDescending ? 'descending' : 'ascending')}
    >
      {canSort ? (
        <button class="link" onClick={toggleSort}>
          {name} {sort && (sort.isDescending ? '↓' : '↑')}
        </button>
      ) : (
        name
      )}
      <input
        aria-label={`Filter ${name}`}
        placeholder={FILTER_HINTS[holds]}
        value={state.filters.get(property) ?? ''}
        onInput={({ currentTarget }) =>
          onChange({ ...state, filters: new Map(state.filters).set(property, currentTarget.value) })
        }
      />
    </th>
  );
}

export function TypePage({ type }: { type: string }): VNode {
  const { schema, canWrite } = useStudio();
  const columns = useMemo(
    () => schema.propertiesOn([placeOfType(schema.type(type)?.type ?? type)]),
    [schema, type],
  );
  const [state, setState] = useState<TableState>({ filters: new Map() });
  const [first, setFirst] = useState(0);
  const load = useLoad(
    useCallback(
      async (signal) => fetchPage(queryOfTable(schema, type, columns, state), first, signal),
      [schema, type, columns, state, first],
    ),
    state.filters.size > 0 ? TYPING_PAUSE_MS : 0,
  );
  const page = load.value;
  const action = useAction();
  const create = async (): Promise<void> => {
    const [id = ''] = await call<string[]>('add', { documents: { '@type': type } });
    go('object', { id });
  };
  const change = (changed: TableState): void => {
    setState(changed);
    setFirst(0);
  };
  const hasNames = columns[0]?.property === 'name';
  return (
    <section class="card" aria-busy={load.isLoading}>
      <div class="toolbar">
        <h1 title={type}>{shortName(type)}</h1>
        <span class="summary muted">
          {page &&
            (page.total === 0
              ? 'None'
              : `${page.first + 1}–${page.first + page.documents.length} of ${page.total.toLocaleString('en')}`)}
        </span>
        <div class="segments">
          <button
            aria-label="Previous page"
            disabled={first === 0}
            onClick={() => setFirst(first - PAGE_SIZE)}
          >
            ‹
          </button>
          <button
            aria-label="Next page"
            disabled={first + PAGE_SIZE >= (page?.total ?? 0)}
            onClick={() => setFirst(first + PAGE_SIZE)}
          >
            ›
          </button>
        </div>
        {canWrite && <button onClick={() => action.run(create)}>New</button>}
        {page && (
          <a class="button" href={href('query', { q: page.query })}>
            Open as query
          </a>
        )}
      </div>
      <Problem failure={action.failure ?? load.failure} />
      <div class="scroll">
        <table class="compact" aria-label="Instances">
          <thead>
            <tr>
              {!hasNames && <th>id</th>}
              {columns.map((use) => (
                <Heading key={use.property} use={use} state={state} onChange={change} />
              ))}
            </tr>
          </thead>
          <tbody>
            {page?.documents.map((document) => {
              const id = textOf(document['@id']);
              return (
                <tr key={id}>
                  <td>
                    <ObjectLink id={id} name={(hasNames ? nameOf(document) : undefined) ?? id} />
                  </td>
                  {columns.slice(hasNames ? 1 : 0).map(({ property, holds }) => (
                    <td class={holds === 'number' ? 'number' : undefined}>
                      <Value value={document[property]} seenFrom={id} />
                    </td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </section>
  );
}
