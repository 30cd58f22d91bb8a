// Any value of the graph, with each object in it as a link.
import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import { type Json, type JsonObject, factsOf, idOf, isObject, nameOf, textOf } from '../api/json';
import { labelOf } from '../api/labels';
import { shortName } from '../api/schema';
import { href } from '../shell/route';
import { useFirst } from './controls';
import { useLoad } from './hooks';

interface LinkProps {
  id: string;
  name?: string;
  /** The object on whose page it stands. A mediator is then spelled out, without that object. */
  seenFrom?: string;
}

export function ObjectLink({ id, name, seenFrom }: LinkProps): VNode {
  const { value: label } = useLoad(
    useCallback(async () => (name === undefined ? labelOf(id) : undefined), [id, name]),
  );
  if (label?.document && seenFrom !== undefined) {
    const facts = factsOf(label.document).filter(([, value]) => idOf(value) !== seenFrom);
    const owner = label.owner === seenFrom ? null : label.owner;
    if (facts.length > 0 || owner !== null) {
      return (
        <span class="facts">
          {owner !== null && <ObjectLink id={owner} />}
          {facts.length > 0 && <Facts facts={facts} />}
          <a href={href('object', { id })} class="muted" title={id} aria-label={`Open ${id}`}>
            ›
          </a>
        </span>
      );
    }
  }
  return (
    <a href={href('object', { id })} title={id}>
      {name ?? label?.name ?? id.replace(/^(\/guid\/\w{4})\w+(\w{6})$/, '$1…$2')}
    </a>
  );
}

function Facts({ facts }: { facts: [string, Json][] }): VNode {
  return (
    <span class="facts">
      {facts.map(([property, value]) => (
        <span key={property}>
          <small title={property}>{shortName(property)}</small> <Value value={value} />
        </span>
      ))}
    </span>
  );
}

function Items({ items, seenFrom }: { items: Json[]; seenFrom?: string }): VNode {
  const [first, more] = useFirst(items, 3);
  return (
    <span class="items">
      {first.map((item) => (
        <span>
          <Value value={item} seenFrom={seenFrom} />
        </span>
      ))}
      {more}
    </span>
  );
}

function Relationship({ link }: { link: JsonObject }): VNode {
  return (
    <span class="facts">
      <ObjectLink id={textOf(link['@from'])} />
      <small>{shortName(textOf(link['@type']))} →</small>
      <ObjectLink id={textOf(link['@to'])} />
      <Facts facts={factsOf(link)} />
    </span>
  );
}

export function Value({ value, seenFrom }: { value: Json | undefined; seenFrom?: string }): VNode {
  if (value === null || value === undefined) return <span class="muted">–</span>;
  if (Array.isArray(value)) return <Items items={value} seenFrom={seenFrom} />;
  if (!isObject(value)) return <span class="literal">{textOf(value)}</span>;
  if ('@from' in value) return <Relationship link={value} />;
  const id = idOf(value);
  if (id === undefined) return <Facts facts={factsOf(value)} />;
  const link = <ObjectLink key={id} id={id} name={nameOf(value)} seenFrom={seenFrom} />;
  const ofLink = value['@link'];
  const others =
    '@id' in value
      ? factsOf(isObject(ofLink) ? ofLink : {})
      : factsOf(value).filter(([key, held]) => key !== 'id' && held !== nameOf(value));
  if (others.length === 0) return link;
  return (
    <span class="facts">
      {link} <Facts facts={others} />
    </span>
  );
}

export function TypeChip({ type }: { type: string }): VNode {
  return (
    <a class="chip" href={href('type', { name: type })} title={type}>
      {shortName(type)}
    </a>
  );
}
