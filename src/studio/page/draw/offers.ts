// What the schema allows at an element of a drawing.
import {
  type Place,
  type Schema,
  type Use,
  placeOfType,
  shortName,
  sourceOf,
  targetOf,
  typeAt,
  uniqueBy,
} from '../api/schema';
import { type Drawing, type Link, type Node, all } from './drawing';

/** A link that can be pulled from a node. */
export interface Offer {
  property: string;
  direction: 'right' | 'left';
  /** What is at its other end. */
  end: Place;
}

const linkUses = (schema: Schema): Use[] =>
  schema.usesOn(undefined).filter(({ holds }) => holds === 'object');

function usesOfLink(schema: Schema, { properties }: Link): Use[] {
  const names = properties.map((name) => schema.property(name)?.property);
  return linkUses(schema).filter((use) => names.includes(use.property));
}

/** What the links at a node tell of it. Nothing, if they tell nothing. */
export function placesByLinks(
  schema: Schema,
  drawing: Drawing,
  { key }: Node,
): Place[] | undefined {
  const options = all(drawing, 'link')
    .filter((link) => link.source === key || link.target === key)
    .map((link) => {
      const isHead = (link.target === key) === (link.direction === 'right');
      return usesOfLink(schema, link).flatMap((use) =>
        link.direction === 'either' || schema.property(use.property)?.undirected
          ? [sourceOf(use), targetOf(use)]
          : [isHead ? targetOf(use) : sourceOf(use)],
      );
    })
    .filter((places) => places.length > 0);
  const common = options.flat().filter((place) => options.every((each) => each.includes(place)));
  return options.length > 0 ? [...new Set(common.length > 0 ? common : options.flat())] : undefined;
}

export function placesOf(schema: Schema, drawing: Drawing, node: Node): Place[] | undefined {
  const types = node.type === undefined ? (node.object?.types ?? []) : [node.type];
  return types.length > 0
    ? types.map((type) => placeOfType(schema.type(type)?.type ?? type))
    : placesByLinks(schema, drawing, node);
}

export function offersBetween(
  schema: Schema,
  here: Place[] | undefined,
  there: Place[] | undefined,
): Offer[] {
  const offers = linkUses(schema).flatMap((use) =>
    [
      { direction: 'right' as const, start: sourceOf(use), end: targetOf(use) },
      { direction: 'left' as const, start: targetOf(use), end: sourceOf(use) },
    ]
      .filter(({ start, end }) => (here?.includes(start) ?? true) && (there?.includes(end) ?? true))
      .map(({ direction, end }): Offer => ({ property: use.property, direction, end })),
  );
  // Of two untyped ends, the one that says how it is reached is the better description.
  offers.sort((a, b) => Number(a.end === 'untyped') - Number(b.end === 'untyped'));
  return uniqueBy(offers, (each) =>
    JSON.stringify([each.property, each.direction, typeAt(each.end)]),
  ).sort(
    (a, b) =>
      b.direction.localeCompare(a.direction) ||
      shortName(a.property).localeCompare(shortName(b.property)),
  );
}

/** The properties with values that a condition, a column or a total can read. */
export function valuesOn(schema: Schema, drawing: Drawing, element: Node | Link): Use[] {
  const links =
    element.kind === 'link' ? usesOfLink(schema, element).map((use) => use.property) : [];
  const uses =
    element.kind === 'node'
      ? schema.propertiesOn(placesOf(schema, drawing, element))
      : schema.uses.filter(({ link }) => link !== undefined && links.includes(link));
  return uniqueBy(
    uses.filter(({ holds }) => holds !== 'object' && holds !== 'json'),
    (use) => use.property,
  );
}
