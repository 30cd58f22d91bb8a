import type { VNode } from 'preact';
import { useCallback, useState } from 'preact/hooks';
import { call } from '../api/client';
import { type JsonObject, factsOf, nameOf, textOf, typesOf } from '../api/json';
import { type Schema, placeOfType, shortName } from '../api/schema';
import { useStudio } from '../shell/context';
import { go } from '../shell/route';
import { RemoveButton } from '../widgets/controls';
import { Loaded, Problem } from '../widgets/feedback';
import { fieldsOf, useAction, useLoad } from '../widgets/hooks';
import { TypeChip } from '../widgets/value';
import { Content, IMAGE, Images } from './content';
import { History } from './history';
import { Incoming } from './incoming';
import { PropertyRow, type Subject } from './property_row';

/** The properties under each type that they belong to or are used with, and the rest under none. */
function groupsOf(
  schema: Schema,
  document: JsonObject,
  extra: string[],
): [string | undefined, string[]][] {
  const types = typesOf(document);
  const usedWith = (type: string): string[] =>
    schema.propertiesOn([placeOfType(type)]).map((use) => use.property);
  const typeOf = (property: string): string | undefined =>
    types.find((type) => property === `${schema.type(type)?.id ?? type}/${shortName(property)}`) ??
    types.find((type) => usedWith(type).includes(property));
  const held = factsOf(document).map(([property]) => property);
  const offered = extra.length > 0 ? types.flatMap(usedWith) : [];
  const order = ['name', ...types.flatMap(usedWith)];
  const present = new Set([...held, ...offered, ...extra]);
  const properties = [...new Set([...order.filter((each) => present.has(each)), ...present])];
  return [...types, undefined]
    .map((type): [string | undefined, string[]] => [
      type,
      properties.filter((each) => each !== IMAGE && typeOf(each) === type),
    ])
    .filter(([, members]) => members.length > 0);
}

interface AdderProps {
  what: string;
  known: string[];
  onAdd: (name: string) => void;
}

function NameAdder({ what, known, onAdd }: AdderProps): VNode {
  return (
    <form
      class="row"
      onSubmit={(event) => {
        onAdd(fieldsOf(event).name ?? '');
        event.currentTarget.reset();
      }}
    >
      <input
        name="name"
        aria-label={`New ${what}`}
        placeholder={`Another ${what}`}
        list={`known-${what}`}
        required
      />
      <datalist id={`known-${what}`}>
        {known.map((name) => (
          <option value={name} />
        ))}
      </datalist>
      <button>Add {what}</button>
    </form>
  );
}

function Properties({ subject }: { subject: Subject }): VNode {
  const { schema } = useStudio();
  const [added, setAdded] = useState<string[]>([]);
  const groups = groupsOf(schema, subject.document, subject.isEditing ? ['name', ...added] : []);
  return (
    <>
      {groups.map(([type, properties]) => (
        <section class="card" key={type ?? ''} aria-label={type ?? 'Other properties'}>
          <h2>
            {type === undefined
              ? groups.length > 1
                ? 'Other properties'
                : 'Properties'
              : shortName(type)}
          </h2>
          <dl>
            {properties.map((property) => (
              <PropertyRow key={property} subject={subject} property={property} />
            ))}
          </dl>
        </section>
      ))}
      {subject.isEditing && (
        <NameAdder
          what="property"
          known={schema.propertiesOn(undefined).map((use) => use.property)}
          onAdd={(name) => setAdded([...added, schema.property(name)?.property ?? name])}
        />
      )}
    </>
  );
}

function Found({ document, reload }: { document: JsonObject; reload: () => void }): VNode {
  const { schema, canWrite, reloadSchema } = useStudio();
  const [isEditing, setIsEditing] = useState(false);
  const action = useAction();
  const id = textOf(document['@id']);
  const types = typesOf(document);
  const save: Subject['save'] = async (route, body) => {
    await call(route, body);
    reload();
    reloadSchema();
  };
  const subject: Subject = { id, document, isEditing, save };
  const editType = (route: string, type: string): void =>
    action.run(() => save(route, { documents: { '@id': id, '@type': type } }));
  const erase = async (): Promise<void> => {
    if (!confirm(`Delete ${nameOf(document) ?? id}, its parts and the links to it?`)) return;
    await save('delete', { id });
    go('browse');
  };
  return (
    <>
      <header class="toolbar title">
        <div class="summary">
          <h1>{nameOf(document) ?? id}</h1>
          <div class="row">
            {nameOf(document) !== undefined && <code class="muted">{id}</code>}
            {types.map((type) => (
              <span key={type}>
                <TypeChip type={type} />
                {isEditing && <RemoveButton what={type} onClick={() => editType('remove', type)} />}
              </span>
            ))}
            {isEditing && (
              <NameAdder
                what="type"
                known={schema.types.map(({ type }) => type)}
                onAdd={(type) => editType('add', type)}
              />
            )}
          </div>
        </div>
        {isEditing && (
          <button class="danger" onClick={() => action.run(erase)}>
            Delete
          </button>
        )}
        {canWrite && (
          <button
            class={isEditing ? 'primary' : undefined}
            onClick={() => setIsEditing(!isEditing)}
          >
            {isEditing ? 'Done' : 'Edit'}
          </button>
        )}
      </header>
      <Problem failure={action.failure} />
      <div class="halves">
        <div class="stack">
          {types.includes('/type/content') && <Content id={id} />}
          <Properties subject={subject} />
          <Incoming id={id} />
        </div>
        <div class="stack">
          <Images subject={subject} />
          <History subject={subject} />
        </div>
      </div>
    </>
  );
}

export function ObjectPage({ id }: { id: string }): VNode {
  const load = useLoad(
    useCallback((signal) => call<JsonObject | null>('get', { id }, signal), [id]),
  );
  return (
    <Loaded load={load}>
      {(document) =>
        document ? (
          <Found document={document} reload={load.reload} />
        ) : (
          <Problem failure={{ message: `there is no object "${id}"` }} />
        )
      }
    </Loaded>
  );
}
