// A field for a value of one kind, which offers those that the property already has.
import type { VNode } from 'preact';
import { useCallback, useId } from 'preact/hooks';
import { call } from '../api/client';
import { type Json, isNumber, parseJson, textOf } from '../api/json';
import type { Holds } from '../api/schema';
import { type Clause, type PathPart, format, label, property, variable } from '../api/syntax';
import { useStudio } from '../shell/context';
import { useLoad } from './hooks';

export interface Slot {
  property: string;
  holds: Holds;
  /** Of the objects that have it, or of the links. */
  type?: string;
  link?: string;
}

/** Throws unless the text is a value of that kind. */
export function valueOfText(text: string, holds: Holds): Json {
  if (holds === 'text' || holds === 'time') return text;
  try {
    const value = parseJson(text);
    const isBoolean = typeof value === 'boolean';
    if (holds === 'number' ? isNumber(value) : holds !== 'boolean' || isBoolean) return value;
  } catch {
    // The message below names the kind, which that of the parser does not.
  }
  throw new Error(`"${text}" is not ${holds === 'json' ? 'JSON' : `a ${holds}`}`);
}

/** The commonest in a sample. */
export function useStoredValues({ property: name, type, link }: Slot): string[] {
  const isCollection = useStudio().schema.isCollection(name);
  const load = useLoad(
    useCallback(
      async (signal) => {
        const own = {
          variable: 'n',
          labels: (link ?? type) ? label(link ?? type ?? '') : undefined,
        };
        const parts: PathPart[] = link
          ? [
              { type: 'node' },
              { type: 'relationship', direction: 'right', ...own },
              { type: 'node' },
            ]
          : [{ type: 'node', ...own }];
        const clauses: Clause[] = [
          { type: 'match', paths: [{ parts }] },
          { type: 'let', items: [{ as: 'held', value: property(variable('n'), name) }] },
        ];
        const query = `${await format({ clauses }, signal)}
          UNWIND ${isCollection ? 'held' : '[held]'} AS stored FILTER stored IS NOT NULL
          WITH stored LIMIT 10000
          RETURN stored, count(*) AS uses ORDER BY uses DESC, stored LIMIT 50`;
        const rows = await call<{ stored: Json }[]>('match', { query }, signal);
        return rows.map(({ stored }) => textOf(stored));
      },
      [name, type, link, isCollection],
    ),
  );
  return load.value ?? [];
}

interface Props {
  slot: Slot;
  text: string;
  onInput: (text: string) => void;
}

export function ValueInput({ slot, text, onInput }: Props): VNode {
  const listId = useId();
  const stored = useStoredValues(slot);
  return (
    <>
      <input
        aria-label="Value"
        list={listId}
        inputMode={slot.holds === 'number' ? 'decimal' : 'text'}
        placeholder={slot.holds === 'time' ? '1987-03-09' : slot.holds}
        value={text}
        required
        onInput={(event) => onInput(event.currentTarget.value)}
      />
      <datalist id={listId}>
        {(slot.holds === 'boolean' ? ['true', 'false'] : stored).map((value) => (
          <option value={value} />
        ))}
      </datalist>
    </>
  );
}
