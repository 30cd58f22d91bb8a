// JSON whose numbers keep every digit.

/** A number that a double would change, or would spell otherwise. */
export interface ExactNumber {
  readonly rawJSON: string;
}
export type Json = null | boolean | number | string | ExactNumber | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

// A browser that lacks these rounds such numbers.
const { rawJSON, isRawJSON } = JSON as {
  rawJSON?: (text: string) => ExactNumber;
  isRawJSON?: (value: unknown) => boolean;
};

export function parseJson(text: string): Json {
  return JSON.parse(text, (_key, value: Json, context?: { source: string }) =>
    typeof value === 'number' && rawJSON && context && String(value) !== context.source
      ? rawJSON(context.source)
      : value,
  ) as Json;
}

export function isNumber(value: Json | undefined): value is number | ExactNumber {
  return typeof value === 'number' || (isRawJSON?.(value) ?? false);
}

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isNumber(value);
}

/** The values of a scalar or a collection. */
export function listOf(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : value === null || value === undefined ? [] : [value];
}

export function textOf(value: Json | undefined): string {
  return typeof value === 'string' ? value : JSON.stringify(value ?? null);
}

/** Of a document, or of a clause in the result of a tree query. */
export function idOf(value: Json | undefined): string | undefined {
  if (!isObject(value)) return undefined;
  const { '@id': id, id: treeId } = value;
  if (typeof id === 'string') return id;
  return typeof treeId === 'string' && /^(\/|[a-z][\w+.-]*:)/i.test(treeId) ? treeId : undefined;
}

/** An object is called by the first of these that it has. */
export const NAME_PROPERTIES = ['name', 'title', 'label', 'code'];

export function nameOf(document: JsonObject): string | undefined {
  return NAME_PROPERTIES.map((key) => document[key]).find((value) => typeof value === 'string');
}

export function typesOf(document: JsonObject): string[] {
  return listOf(document['@type']).map(textOf);
}

/** The members of a document that are properties. */
export function factsOf(document: JsonObject): [string, Json][] {
  return Object.entries(document).filter(([key]) => !key.startsWith('@'));
}
