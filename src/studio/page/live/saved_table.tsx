import type { VNode } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import { send } from '../api/client';
import { factsOf, isObject } from '../api/json';
import { go, href } from '../shell/route';
import { useFirst } from '../widgets/controls';
import { Problem, counted } from '../widgets/feedback';
import { useAction, useLoad } from '../widgets/hooks';
import { ObjectLink, Value } from '../widgets/value';
import { type Watched, pathOfSaved, watch } from './watch';

export interface SavedQuery {
  name: string;
  query: string;
  mode: string;
  language: string;
  columns: string[];
  error: string | null;
}

function Members({ saved, members }: { saved: SavedQuery; members: Watched['members'] }): VNode {
  const rows = members.flatMap((member) =>
    member.rows.map((cells, index) => ({ member, cells, index })),
  );
  const [first, more] = useFirst(rows, 100);
  if (rows.length === 0) return <p class="empty">Nothing matches yet.</p>;
  return (
    <div class="scroll">
      <table aria-label="Members">
        <thead>
          <tr>
            {['member', ...saved.columns].map((column) => (
              <th>{column}</th>
            ))}
            <th aria-label="Last movement" />
          </tr>
        </thead>
        <tbody>
          {first.map(({ member: { id, movement }, cells, index }) => (
            <tr key={`${index}${id}`} class={movement}>
              <td>
                <ObjectLink id={id} />
              </td>
              {saved.columns.map((column) => {
                const value = cells[column];
                const isOwnDocument = saved.language !== 'pattern' && isObject(value);
                return (
                  <td>
                    <Value value={isOwnDocument ? Object.fromEntries(factsOf(value)) : value} />
                  </td>
                );
              })}
              <td class="number">
                {movement && <span class={`chip ${movement}`}>{movement}</span>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </div>
  );
}

function Log({ log }: { log: Watched['log'] }): VNode {
  return (
    <section class="card">
      <h2>Changes</h2>
      {log.length === 0 && <p class="muted">None since you began to watch.</p>}
      <div class="log" role="log">
        {log.map(({ id, movement, at, number }) => (
          <div key={number}>
            <small>{at.toLocaleTimeString()}</small>{' '}
            <span class={`chip ${movement}`}>{movement}</span> <ObjectLink id={id} />
          </div>
        ))}
      </div>
    </section>
  );
}

export function SavedTable({ saved }: { saved: SavedQuery }): VNode {
  const { name, query, error } = saved;
  const [watched, setWatched] = useState<Watched>();
  const stream = useLoad(useCallback((signal) => watch(name, signal, setWatched), [name]));
  const action = useAction();
  const drop = async (): Promise<void> => {
    if (!confirm(`Drop the saved query ${name}, and its table?`)) return;
    await send('DELETE', pathOfSaved(name));
    go('live');
  };
  const present = watched?.members.filter(({ movement }) => movement !== 'left');
  return (
    <>
      <section class="card">
        <div class="toolbar">
          <h1>{name}</h1>
          {watched && !stream.failure && <span class="chip entered">watching</span>}
          <span class="summary muted">{present && counted(present.length, 'member')}</span>
          {stream.failure && <button onClick={stream.reload}>Watch again</button>}
          <a class="button" href={href('query', { q: query })}>
            Open as query
          </a>
          <button class="danger" onClick={() => action.run(drop)}>
            Drop
          </button>
        </div>
        <pre>{query.trim()}</pre>
        <Problem
          failure={action.failure ?? stream.failure ?? (error ? { message: error } : undefined)}
        />
        {watched && <Members saved={saved} members={watched.members} />}
      </section>
      {watched && <Log log={watched.log} />}
    </>
  );
}
