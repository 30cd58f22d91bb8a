// One property of an object, and the editing of its values.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../api/client';
import { type Json, type JsonObject, idOf, isObject, listOf, textOf, typesOf } from '../api/json';
import { type Holds, placeOfType, shortName } from '../api/schema';
import { useStudio } from '../shell/context';
import { RemoveButton, Select, useFirst } from '../widgets/controls';
import { Problem } from '../widgets/feedback';
import { useAction } from '../widgets/hooks';
import { ObjectPicker } from '../widgets/object_picker';
import { Value } from '../widgets/value';
import { ValueInput, valueOfText } from '../widgets/value_input';

export interface Subject {
  id: string;
  document: JsonObject;
  isEditing: boolean;
  /** Calls a function that writes, and then shows the object anew. */
  save: (route: string, body: object) => Promise<void>;
}

const KINDS: [Holds, string][] = [
  ['text', 'Text'],
  ['number', 'Number'],
  ['boolean', 'Boolean'],
  ['time', 'Time'],
  ['object', 'Link'],
  ['json', 'JSON'],
];

/** As a document spells a value of that kind. */
function spelled(value: Json, holds: Holds | undefined): Json {
  if (holds === 'time' && typeof value === 'string')
    return { '@value': value, '@type': '/type/datetime' };
  if (holds === 'json') return { '@value': value, '@type': '/type/json' };
  const id = isObject(value) ? value['@id'] : undefined;
  return id === undefined ? value : { '@id': id };
}

interface EditorProps {
  subject: Subject;
  property: string;
  old?: Json;
  onClose: () => void;
}

function ValueEditor({ subject, property, old, onClose }: EditorProps): VNode {
  const { schema } = useStudio();
  const types = typesOf(subject.document);
  const expected = schema.expects(property, types.map(placeOfType));
  const [holds, setHolds] = useState(expected.holds ?? 'text');
  const [text, setText] = useState(old === undefined ? '' : textOf(old));
  const action = useAction();
  const store = async (value: Json): Promise<void> => {
    const { id, save } = subject;
    if (typeof old === 'string' && holds === 'text') {
      // Unlike replace, this leaves the text of other languages.
      const key = schema.property(property)?.id ?? property;
      await save('write', { query: { id, [key]: { connect: 'update', value } } });
    } else {
      const documents = { '@id': id, [property]: spelled(value, holds) };
      await save(old === undefined ? 'add' : 'replace', { documents });
    }
    onClose();
  };
  return (
    <form
      class="row"
      onSubmit={(event) => {
        event.preventDefault();
        action.run(() => store(valueOfText(text, holds)));
      }}
    >
      {!expected.holds && (
        <Select label="Kind of value" value={holds} options={KINDS} onChange={setHolds} />
      )}
      {holds === 'object' ? (
        <ObjectPicker
          label="Object"
          type={expected.type}
          onPick={({ id }) => action.run(() => store({ '@id': id }))}
        />
      ) : (
        <>
          <ValueInput slot={{ property, holds, type: types[0] }} text={text} onInput={setText} />
          <button class="primary" disabled={action.isBusy}>
            Save
          </button>
        </>
      )}
      <button type="button" onClick={onClose}>
        Cancel
      </button>
      <Problem failure={action.failure} />
    </form>
  );
}

export function PropertyRow({ subject, property }: { subject: Subject; property: string }): VNode {
  const { schema } = useStudio();
  const { id, document, isEditing, save } = subject;
  const held = Object.hasOwn(document, property) ? document[property] : undefined;
  const isCollection = schema.isCollection(property);
  const values = isCollection || held === undefined ? listOf(held) : [held];
  const [first, more] = useFirst(values, 20);
  const [isOpen, setIsOpen] = useState(false);
  const action = useAction();
  const name = shortName(property);
  const old = isCollection ? undefined : held;
  const remove = async (value: Json): Promise<void> => {
    const { holds } = schema.expects(property, typesOf(document).map(placeOfType));
    await save('remove', { documents: { '@id': id, [property]: spelled(value, holds) } });
    const after = await call<JsonObject | null>('get', { id });
    if (textOf(after?.[property]) === textOf(held)) {
      throw new Error(
        'the value is stored with a datatype of its own, and so only SQL can remove it',
      );
    }
  };
  const showsEditor = isEditing && isOpen;
  return (
    <div role="group" aria-label={name}>
      <dt title={property}>{name}</dt>
      <dd>
        {(showsEditor && !isCollection ? [] : first).map((value, index) => (
          <div key={`${index}${idOf(value) ?? ''}`}>
            <Value value={value} seenFrom={id} /> <small>{schema.property(property)?.unit}</small>
            {isEditing && !isCollection && (
              <button class="link" onClick={() => setIsOpen(true)}>
                Change
              </button>
            )}
            {isEditing && (
              <RemoveButton
                what={idOf(value) ?? textOf(value)}
                onClick={() => action.run(() => remove(value))}
              />
            )}
          </div>
        ))}
        {more}
        {showsEditor && (
          <ValueEditor
            subject={subject}
            property={property}
            old={old}
            onClose={() => setIsOpen(false)}
          />
        )}
        {isEditing && !isOpen && old === undefined && (
          <button class="link" onClick={() => setIsOpen(true)}>
            Add
          </button>
        )}
        <Problem failure={action.failure} />
      </dd>
    </div>
  );
}
