import type { VNode } from 'preact';
import { useCallback, useId, useState } from 'preact/hooks';
import { type Suggestion, call } from '../api/client';
import { type JsonObject, idOf, nameOf, typesOf } from '../api/json';
import { shortName } from '../api/schema';
import { format, label } from '../api/syntax';
import { Problem } from './feedback';
import { TYPING_PAUSE_MS, useLoad } from './hooks';

const MOST = 10;

function suggestionOf(document: JsonObject): Suggestion {
  return { id: idOf(document) ?? '', name: nameOf(document) ?? null, types: typesOf(document) };
}

/** Not every graph has names, so an id finds its object too, and so does a whole value. */
async function findWithoutName(
  text: string,
  type: string | undefined,
  signal: AbortSignal,
): Promise<Suggestion[]> {
  if (idOf({ id: text }) !== undefined) {
    const found = await call<JsonObject | null>('get', { id: text }, signal);
    return found ? [suggestionOf(found)] : [];
  }
  if (type === undefined) return [];
  const labels = label(type);
  const head = await format({
    clauses: [{ type: 'match', paths: [{ parts: [{ type: 'node', variable: 'n', labels }] }] }],
  });
  const query = `${head} WHERE $text = '' OR any(k IN keys(n) WHERE n[k] = $text) RETURN n LIMIT $most`;
  const params = { text, most: MOST };
  const rows = await call<{ n: JsonObject }[]>('match', { query, params }, signal);
  return rows.map(({ n }) => suggestionOf(n));
}

interface Props {
  label: string;
  /** Offers only its instances, and some of them before anything is typed. */
  type?: string;
  /** The list is always open, and takes room of its own. */
  isInline?: boolean;
  onPick: (suggestion: Suggestion) => void;
}

export function ObjectPicker({ label, type, isInline = false, onPick }: Props): VNode {
  const [text, setText] = useState('');
  const [hasFocus, setHasFocus] = useState(false);
  const [active, setActive] = useState(0);
  const listId = useId();
  const prefix = text.trim();
  const isOpen = (hasFocus || isInline) && (prefix !== '' || type !== undefined);
  const load = useLoad(
    useCallback(
      async (signal) => {
        if (!isOpen) return [];
        const named = await call<Suggestion[]>('suggest', { prefix, type, max: MOST }, signal);
        return named.length > 0 ? named : findWithoutName(prefix, type, signal);
      },
      [isOpen, prefix, type],
    ),
    prefix === '' ? 0 : TYPING_PAUSE_MS,
  );
  const offers = load.value ?? [];
  const pick = (offer: Suggestion | undefined): void => {
    if (!offer) return;
    setText('');
    onPick(offer);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = event.key === 'ArrowDown' ? 1 : event.key === 'ArrowUp' ? -1 : 0;
    if (step !== 0) setActive(Math.max(0, Math.min(offers.length - 1, active + step)));
    else if (event.key === 'Enter') pick(load.isLoading ? undefined : offers[active]);
    else if (event.key === 'Escape') setText('');
    else return;
    event.preventDefault();
  };
  return (
    <div class={isInline ? 'picker' : 'picker floating'}>
      <input
        type="search"
        role="combobox"
        list={undefined}
        aria-label={label}
        aria-expanded={isOpen}
        aria-controls={listId}
        aria-activedescendant={isOpen && offers[active] ? `${listId}-${active}` : undefined}
        placeholder={type === undefined ? `${label} by name or id` : `Find a ${shortName(type)}`}
        autocomplete="off"
        value={text}
        onInput={(event) => {
          setText(event.currentTarget.value);
          setActive(0);
        }}
        onFocus={() => setHasFocus(true)}
        onBlur={() => setHasFocus(false)}
        onKeyDown={onKeyDown}
      />
      {isOpen && (
        <div
          class="offers"
          id={listId}
          role="listbox"
          aria-busy={load.isLoading}
          onMouseDown={(event) => event.preventDefault()}
        >
          {offers.map((offer, index) => (
            <div
              key={offer.id}
              id={`${listId}-${index}`}
              role="option"
              aria-selected={index === active}
              title={offer.id}
              onClick={() => pick(offer)}
            >
              <span>{offer.name ?? offer.id}</span>
              <small>{offer.types?.map(shortName).join(', ')}</small>
            </div>
          ))}
          <Problem failure={load.failure} />
          {offers.length === 0 && !load.failure && (
            <p class="muted">{load.isLoading ? 'Searching…' : 'Nothing found'}</p>
          )}
        </div>
      )}
    </div>
  );
}
