import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import { call } from '../api/client';
import type { Json } from '../api/json';
import { shortName } from '../api/schema';
import { useFirst } from '../widgets/controls';
import { Loaded } from '../widgets/feedback';
import { useLoad } from '../widgets/hooks';
import { ObjectLink, Value } from '../widgets/value';
import type { Subject } from './property_row';

interface LinkRecord {
  master_property: string;
  target: { id: string } | null;
  target_value: Json;
  operation: 'insert' | 'update' | 'delete';
  timestamp: string;
  creator: string;
}

const MOST_RECORDS = 500;

const LOOKS = {
  insert: ['entered', 'added'],
  update: ['changed', 'changed'],
  delete: ['left', 'removed'],
};

function queryOf(id: Json | undefined): object[] {
  return [
    {
      type: '/type/link',
      source: { id },
      master_property: null,
      target: { id: null, optional: true },
      target_value: null,
      operation: null,
      valid: null,
      timestamp: null,
      creator: null,
      sort: '-timestamp',
      limit: MOST_RECORDS,
    },
  ];
}

function Records({ records }: { records: LinkRecord[] }): VNode {
  const [first, more] = useFirst(records, 12);
  const writeOf = (record: LinkRecord | undefined): string | undefined =>
    record && `${new Date(record.timestamp).toLocaleString()} by ${shortName(record.creator)}`;
  return (
    <div class="log" role="list">
      {first.map((record, index) => {
        const { operation, master_property: property, target, target_value: value } = record;
        const [look, words] = LOOKS[operation];
        return (
          <>
            {writeOf(record) !== writeOf(first[index - 1]) && <small>{writeOf(record)}</small>}
            <div role="listitem">
              <span class={`chip ${look ?? ''}`}>{words}</span>{' '}
              <small title={property}>{shortName(property)}</small>{' '}
              {value === null && target ? <ObjectLink id={target.id} /> : <Value value={value} />}
            </div>
          </>
        );
      })}
      {more}
      {records.length === 0 && <p class="muted">Nothing has been written of it.</p>}
    </div>
  );
}

export function History({ subject: { document } }: { subject: Subject }): VNode {
  const load = useLoad(
    useCallback(
      (signal) => call<LinkRecord[]>('read', { query: queryOf(document['@id']) }, signal),
      [document],
    ),
  );
  return (
    <section class="card" aria-label="History">
      <h2>History</h2>
      <Loaded load={load}>{(records) => <Records records={records} />}</Loaded>
    </section>
  );
}
