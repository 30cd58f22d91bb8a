// A pattern as a picture. write_tree.ts makes a syntax tree of it, and read_tree.ts the reverse.
import type { Clause, Direction, Expr, Path, Repeat, ReturnClause } from '../api/syntax';

/** Tells the elements of one drawing apart. A variable cannot: two subqueries may each have an x. */
export type Key = number;

/** The frame of what is in no other. */
export const ROOT: Key = 0;

/** An expression, or an entry of a map of properties, with what the picture says for it. */
export interface Condition {
  tree: Expr;
  text: string;
}

export interface Node {
  kind: 'node';
  key: Key;
  frame: Key;
  variable?: string;
  type?: string;
  /** Makes it one specific object. */
  object?: { id: string; name?: string; types: string[] };
  conditions: Condition[];
}

/** A link or, if it repeats, a path. It was pulled from `source`, whichever way it points. */
export interface Link {
  kind: 'link';
  key: Key;
  frame: Key;
  source: Key;
  target: Key;
  direction: Direction;
  variable?: string;
  /** Any of these; none allows all. */
  properties: string[];
  repeat?: Repeat;
  /** What stands before a path that has only this link. */
  path?: Omit<Path, 'parts'>;
  conditions: Condition[];
}

/** A part of the pattern with a role of its own. A count holds branches, and nothing else. */
export interface Frame {
  kind: 'frame';
  key: Key;
  frame: Key;
  role: 'and' | 'optional' | 'absent' | 'present' | 'count' | 'branch';
  count?: { words: string; numbers: number[]; isCondition?: boolean; as?: string };
}

/** A condition that belongs to no single node or link. */
export interface Formula extends Condition {
  kind: 'formula';
  key: Key;
  frame: Key;
}

/** An aggregate that keeps its rows. */
export interface Total {
  kind: 'total';
  key: Key;
  variable: string;
  function: string;
  of: string;
  property?: string;
  per: string[];
  bounds: { operator: string; value: number }[];
}

export interface Top {
  kind: 'top';
  key: Key;
  count: number;
  isBottom: boolean;
  of: string;
  /** A total or, with `property`, a property of a node or a link. */
  by: { variable: string; property?: string };
  per: string[];
}

/** A clause that has no notation. It is shown as text, and kept as it is. */
export interface Note {
  kind: 'note';
  key: Key;
  clause: Clause;
  text: string;
}

export type Step = Total | Top | Note;
export type Piece = Node | Link | Frame | Formula;
export type Element = Piece | Step;

export interface Drawing {
  pieces: Piece[];
  /** They apply to the matches, in order. */
  steps: Step[];
  result: ReturnClause;
}

export const EMPTY: Drawing = { pieces: [], steps: [], result: { type: 'return', distinct: true } };

export function elementsOf(drawing: Drawing): Element[] {
  return [...drawing.pieces, ...drawing.steps];
}

export function all<K extends Element['kind']>(
  drawing: Drawing,
  kind: K,
): Extract<Element, { kind: K }>[] {
  return elementsOf(drawing).filter(
    (each): each is Extract<Element, { kind: K }> => each.kind === kind,
  );
}

export function find<K extends Element['kind']>(
  drawing: Drawing,
  kind: K,
  key: Key,
): Extract<Element, { kind: K }> | undefined {
  return all(drawing, kind).find((each) => each.key === key);
}

export function nextKey(drawing: Drawing): Key {
  return Math.max(ROOT, ...elementsOf(drawing).map(({ key }) => key)) + 1;
}

/** The frame of that key, and those around it. */
export function framesAround(drawing: Drawing, key: Key): Frame[] {
  const frame = find(drawing, 'frame', key);
  return frame ? [frame, ...framesAround(drawing, frame.frame)] : [];
}

export function isWithin(drawing: Drawing, inner: Key, outer: Key): boolean {
  return outer === ROOT || framesAround(drawing, inner).some(({ key }) => key === outer);
}

/** Whether it is written in a WHERE, and so binds nothing. As a clause, a count would drop rows
 * that an optional part must keep. */
export function isCondition(drawing: Drawing, frame: Frame): boolean {
  if (frame.role !== 'count') return frame.role === 'absent' || frame.role === 'present';
  return !!frame.count?.isCondition || find(drawing, 'frame', frame.frame)?.role === 'optional';
}

/** Whether the steps and the result can read it. */
export function isBound(drawing: Drawing, piece: Piece): boolean {
  return !framesAround(drawing, piece.frame).some((frame) => isCondition(drawing, frame));
}

export function boundElements(drawing: Drawing): (Node | Link | Total)[] {
  const pieces = [...all(drawing, 'node'), ...all(drawing, 'link')];
  return [...pieces.filter((piece) => isBound(drawing, piece)), ...all(drawing, 'total')];
}

export function elementNamed(drawing: Drawing, variable: string): Node | Link | Total | undefined {
  return boundElements(drawing).find((element) => element.variable === variable);
}

/** Whether the result has a column for the variable or, if one is given, for its property. */
export function isColumnOf(value: Expr, variable: string | undefined, property?: string): boolean {
  if (property === undefined) return value.type === 'variable' && value.name === variable;
  const owner = value.args?.[0];
  return (
    value.type === 'property' && value.name === property && !!owner && isColumnOf(owner, variable)
  );
}

export function isShown(drawing: Drawing, element: Node | Link | Total): boolean {
  const { star, items = [] } = drawing.result;
  if (!element.variable || elementNamed(drawing, element.variable) !== element) return false;
  return !!star || items.some(({ value }) => isColumnOf(value, element.variable));
}

export function shownProperties(drawing: Drawing, element: Node | Link): string[] {
  if (!isBound(drawing, element)) return [];
  return (drawing.result.items ?? []).flatMap(({ value }) =>
    value.name !== undefined && isColumnOf(value, element.variable, value.name) ? [value.name] : [],
  );
}
