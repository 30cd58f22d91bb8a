// What /schema tells, and which properties it allows where.

export type Holds = 'object' | 'text' | 'number' | 'time' | 'boolean' | 'json';

export interface TypeInfo {
  type: string;
  id: string;
  instances: number;
}

export interface PropertyInfo {
  property: string;
  id: string;
  master: boolean;
  cardinality?: 'scalar' | 'collection';
  value_type?: string;
  unit?: string;
  key?: boolean;
  reverse?: string;
  undirected?: boolean;
  from_types?: string[];
  to_types?: string[];
}

/** A property, as found on a type, on untyped objects at the end of `via`, or on a `link`. */
export interface Use {
  property: string;
  holds: Holds;
  from?: string;
  via?: string;
  link?: string;
  to?: string;
}

export interface Survey {
  types: TypeInfo[];
  properties: PropertyInfo[];
  uses: Use[];
}

/** A kind of object: the instances of a type, or the untyped ones that a property leads to. */
export type Place = `type:${string}` | `via:${string}` | 'untyped';

export const placeOfType = (type: string): Place => `type:${type}`;
export const sourceOf = ({ from, via }: Use): Place =>
  from !== undefined ? placeOfType(from) : via !== undefined ? `via:${via}` : 'untyped';
export const targetOf = ({ to, property }: Use): Place =>
  to !== undefined ? placeOfType(to) : `via:${property}`;

export function typeAt(place: Place): string | undefined {
  return place.startsWith('type:') ? place.slice('type:'.length) : undefined;
}

/** "directed_by" of "/film/film/directed_by". */
export function shortName(name: string): string {
  return /^(?:\/|[a-z][\w+.-]*:).*?([^/#]+)$/i.exec(name)?.[1] ?? name;
}

export function uniqueBy<T>(items: T[], keyOf: (item: T) => unknown): T[] {
  const seen = new Set<unknown>();
  return items.filter((item) => !seen.has(keyOf(item)) && seen.add(keyOf(item)));
}

const HOLDS_OF_VALUE_TYPE = new Map<string, Holds>([
  ...['int', 'float', 'decimal'].map((name) => [`/type/${name}`, 'number'] as const),
  ...['text', 'rawstring', 'uri', 'key', 'id', 'duration', 'enumeration'].map(
    (name) => [`/type/${name}`, 'text'] as const,
  ),
  ...['span', 'geometry', 'json'].map((name) => [`/type/${name}`, 'json'] as const),
  ['/type/datetime', 'time'],
  ['/type/boolean', 'boolean'],
]);

/** What the declaration of a property allows, though no triple may show it yet. */
function declaredUses(info: PropertyInfo, types: TypeInfo[]): Use[] {
  const owner = types.find(({ id }) => info.id === `${id}/${shortName(info.id)}`);
  const holds = HOLDS_OF_VALUE_TYPE.get(info.value_type ?? '');
  const targets = info.to_types ?? (info.value_type && !holds ? [info.value_type] : []);
  return (info.from_types ?? (owner ? [owner.type] : [])).flatMap((from): Use[] =>
    holds
      ? [{ property: info.property, holds, from }]
      : targets.map((to) => ({ property: info.property, holds: 'object', from, to })),
  );
}

export class Schema {
  readonly types: TypeInfo[];
  readonly uses: Use[];
  private readonly properties: Map<string, PropertyInfo>;

  constructor(survey: Survey) {
    this.types = survey.types;
    this.properties = new Map(survey.properties.map((info) => [info.property, info]));
    const declared = survey.properties
      .filter((info) => info.master)
      .flatMap((info) => declaredUses(info, survey.types));
    this.uses = uniqueBy([...survey.uses, ...declared], (use) =>
      JSON.stringify([use.property, use.holds, sourceOf(use), use.link, use.to]),
    );
  }

  /** By the name that output shows or, as a query may, by the end of its id. */
  property(name: string): PropertyInfo | undefined {
    return this.properties.get(name) ?? only([...this.properties.values()], name);
  }

  type(name: string): TypeInfo | undefined {
    return (
      this.types.find(({ type, id }) => name === type || name === id) ?? only(this.types, name)
    );
  }

  isCollection(name: string): boolean {
    return this.property(name)?.cardinality === 'collection';
  }

  /** The uses on objects of these kinds, or of any. */
  usesOn(places: Place[] | undefined): Use[] {
    return this.uses.filter((use) => !use.link && (places?.includes(sourceOf(use)) ?? true));
  }

  /** The same, with each property once. */
  propertiesOn(places: Place[] | undefined): Use[] {
    const uses = uniqueBy(this.usesOn(places), (use) => use.property);
    const rank = (use: Use): number =>
      use.property === 'name' ? 0 : use.holds === 'object' ? 2 : 1;
    return uses.sort((a, b) => rank(a) - rank(b));
  }

  /** What a property takes, judged by its declaration or else by its use, at `places` first. */
  expects(name: string, places: Place[]): { holds?: Holds; type?: string } {
    const declared = this.property(name)?.value_type;
    if (declared !== undefined) {
      const holds = HOLDS_OF_VALUE_TYPE.get(declared);
      return holds ? { holds } : { holds: 'object', type: declared };
    }
    const isIt = (use: Use): boolean => use.property === name;
    const here = this.usesOn(places).filter(isIt);
    const uses = here.length > 0 ? here : this.uses.filter(isIt);
    const types = new Set(uses.map((use) => use.to));
    return { holds: uses[0]?.holds, type: types.size === 1 ? uses[0]?.to : undefined };
  }
}

function only<T extends { id: string }>(candidates: T[], name: string): T | undefined {
  const found = candidates.filter(({ id }) => id === name || shortName(id) === name);
  return found.length === 1 ? found[0] : undefined;
}
