import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ask } from '../api/client';
import { Editor } from '../query/editor';
import { languageOf } from '../query/languages';
import { go, href } from '../shell/route';
import { Loaded, Problem } from '../widgets/feedback';
import { fieldsOf, useAction, useLoad } from '../widgets/hooks';
import { type SavedQuery, SavedTable } from './saved_table';
import { pathOfSaved } from './watch';

async function fetchSaved(signal: AbortSignal): Promise<SavedQuery[]> {
  return (await ask<SavedQuery[]>('GET', '/saved', { signal })).result;
}

function SaveForm({ draft }: { draft: string }): VNode {
  const [query, setQuery] = useState(draft);
  const [tried, setTried] = useState('');
  const action = useAction();
  const save = async ({ name = '', mode }: Record<string, string>): Promise<void> => {
    setTried(query);
    const { result } = await ask<SavedQuery>('PUT', pathOfSaved(name), { body: { query, mode } });
    go('live', { name: result.name });
  };
  return (
    <form
      class="card"
      onSubmit={(event) => {
        const fields = fieldsOf(event);
        action.run(() => save(fields));
      }}
    >
      <h2>Save a query</h2>
      <p class="muted">Its result becomes a table, which every write keeps current.</p>
      <Editor
        text={query}
        language={languageOf(query) ?? 'pattern'}
        failure={tried === query ? action.failure : undefined}
        onChange={setQuery}
        onRun={() => document.activeElement?.closest('form')?.requestSubmit()}
      />
      <div class="toolbar">
        <input
          name="name"
          aria-label="Name of the table"
          placeholder="Name of the table"
          required
        />
        <select name="mode" aria-label="Mode">
          <option value="immediate">Current after each statement</option>
          <option value="commit">Current at each commit</option>
          <option value="queued">Current shortly after</option>
        </select>
        <button class="primary" disabled={action.isBusy}>
          Save and watch
        </button>
      </div>
      <Problem failure={action.failure} />
    </form>
  );
}

export function LiveView({ name, draft }: { name: string; draft: string }): VNode {
  return (
    <Loaded load={useLoad(fetchSaved)}>
      {(queries) => {
        const current = queries.find((saved) => saved.name === name);
        return (
          <div class="with-menu">
            <nav class="card menu" aria-label="Saved queries">
              <h2>Saved queries</h2>
              {queries.map((saved) => (
                <a
                  href={href('live', { name: saved.name })}
                  aria-current={saved === current ? 'page' : undefined}
                >
                  <span>{saved.name}</span> <small>{saved.mode}</small>
                </a>
              ))}
              <a href={href('live')} aria-current={name ? undefined : 'page'}>
                + Save a query
              </a>
            </nav>
            <div class="stack">
              {current && <SavedTable saved={current} />}
              {!name && <SaveForm draft={draft} />}
              {name && !current && (
                <Problem failure={{ message: `there is no saved query ${name}` }} />
              )}
            </div>
          </div>
        );
      }}
    </Loaded>
  );
}
