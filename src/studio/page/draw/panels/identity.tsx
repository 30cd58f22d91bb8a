// Choosing what a node stands for.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { shortName } from '../../api/schema';
import { useStudio } from '../../shell/context';
import { Segments, useFirst } from '../../widgets/controls';
import { ObjectPicker } from '../../widgets/object_picker';
import type { Identity } from '../edits';

type Kind = 'typed' | 'specific' | 'untyped';

const KINDS: [Kind, string][] = [
  ['typed', 'Of a type'],
  ['specific', 'One object'],
  ['untyped', 'Any'],
];

interface Props {
  /** Of a node that has been placed. */
  current?: Identity;
  /** Those that fit the place, if not all do. */
  types?: string[];
  onChoose: (identity: Identity) => void;
}

export function IdentityChooser({ current, types: fitting, onChoose }: Props): VNode {
  const { schema } = useStudio();
  const types = fitting ?? schema.types.map(({ type }) => type);
  const [kind, setKind] = useState<Kind>(
    current?.object ? 'specific' : current && current.type === undefined ? 'untyped' : 'typed',
  );
  const [searched, setSearched] = useState(current?.type ?? current?.object?.types[0] ?? types[0]);
  const [firstTypes, moreTypes] = useFirst(types, 12);
  const chooseKind = (chosen: Kind): void => {
    setKind(chosen);
    if (chosen === 'untyped') onChoose({ type: undefined, object: undefined });
  };
  const chooseType = (type: string): void => {
    if (kind === 'typed') onChoose({ type, object: undefined });
    setSearched(kind === 'specific' && type === searched ? undefined : type);
  };
  return (
    <>
      <Segments label="Kind of node" value={kind} options={KINDS} onChange={chooseKind} />
      {kind !== 'untyped' && (
        <div class="row" role="group" aria-label="Types">
          {firstTypes.map((type) => (
            <button
              class="chip"
              title={type}
              aria-pressed={type === (kind === 'typed' ? current?.type : searched)}
              onClick={() => chooseType(type)}
            >
              {shortName(type)}
            </button>
          ))}
          {moreTypes}
          {types.length === 0 && <span class="muted">Nothing here has a type.</span>}
        </div>
      )}
      {kind === 'specific' && (
        <ObjectPicker
          label="Object"
          type={searched}
          isInline={!current?.object}
          onPick={({ id, name, types }) =>
            onChoose({
              type: undefined,
              object: { id, name: name ?? undefined, types: types ?? [] },
            })
          }
        />
      )}
    </>
  );
}
