// The syntax tree of a pattern, as docs/syntax-tree.md describes it. The page never joins names or
// values into the text of a query: it builds a tree, and the server spells that.
import { call } from './client';
import type { Json } from './json';

export interface Expr {
  type: string;
  name?: string;
  args?: Expr[];
  value?: Json;
  distinct?: boolean;
  query?: Query;
}

export interface Item {
  value: Expr;
  as?: string;
}

export interface Repeat {
  min: number;
  max?: number;
}

export type Direction = 'right' | 'left' | 'either';

export interface PathPart {
  type: 'node' | 'relationship' | 'group';
  variable?: string;
  labels?: Expr;
  properties?: Expr;
  where?: Expr;
  direction?: Direction;
  repeat?: Repeat;
}

export interface Path {
  variable?: string;
  shortest?: { paths?: number; lengths?: number; function?: boolean };
  mode?: string;
  parts: PathPart[];
  where?: Expr;
}

export interface MatchClause {
  type: 'match';
  optional?: boolean;
  repeatable?: boolean;
  paths?: Path[];
  count?: Item;
  where?: Expr;
}

export interface ReturnClause {
  type: 'return';
  distinct?: boolean;
  star?: boolean;
  items?: Item[];
  order?: Expr[];
  skip?: Expr;
  limit?: Expr;
}

export interface KeepClause {
  type: 'keep';
  allBut?: boolean;
  bottom?: boolean;
  count: Expr;
  candidate: Expr[];
  by: Expr;
  per?: Expr[];
}

export type Clause =
  | MatchClause
  | ReturnClause
  | KeepClause
  | { type: 'let'; items: Item[] }
  | { type: 'filter'; where: Expr }
  | { type: 'with' | 'unwind' | 'call' };

export interface Query {
  clauses?: Clause[];
  union?: Query[];
}

export const parse = (query: string, signal?: AbortSignal): Promise<Query> =>
  call<Query>('parse', { query }, signal);

export const format = (tree: Query, signal?: AbortSignal): Promise<string> =>
  call<string>('format', { tree }, signal);

export const literal = (value: Json): Expr => ({ type: 'literal', value });
export const variable = (name: string): Expr => ({ type: 'variable', name });
export const label = (name: string): Expr => ({ type: 'label', name });
export const not = (operand: Expr): Expr => ({ type: 'not', args: [operand] });
export const invoke = (name: string, ...args: Expr[]): Expr => ({ type: 'call', name, args });
export const property = (owner: Expr, name: string): Expr => ({
  type: 'property',
  name,
  args: [owner],
});

export const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

export function binary(left: Expr, name: string, right: Expr): Expr {
  return { type: COMPARISONS.includes(name) ? 'compare' : 'operator', name, args: [left, right] };
}

export function joined(type: 'and' | 'or', operands: Expr[]): Expr | undefined {
  return operands.length > 1 ? { type, args: operands } : operands[0];
}

export function conjunctsOf(condition: Expr | undefined): Expr[] {
  if (condition?.type === 'and') return (condition.args ?? []).flatMap(conjunctsOf);
  return condition ? [condition] : [];
}

/** That the value of a scalar, or some value of a collection, passes. */
export function someValue(values: Expr, isCollection: boolean, test: (value: Expr) => Expr): Expr {
  const item = variable('item');
  return isCollection
    ? { type: 'quantifier', name: 'any', args: [item, values, test(item)] }
    : test(values);
}

/** Those that any piece of a tree reads or binds. */
export function variablesIn(tree: unknown): string[] {
  if (typeof tree !== 'object' || tree === null) return [];
  const piece = tree as Partial<Expr> & { variable?: string };
  if (piece.type === 'literal') return [];
  const own = piece.type === 'variable' ? piece.name : piece.variable;
  return [...new Set([...(own ? [own] : []), ...Object.values(tree).flatMap(variablesIn)])];
}

export function returnOf(query: Query): ReturnClause | undefined {
  const last = (query.union?.[0] ?? query).clauses?.at(-1);
  return last?.type === 'return' ? last : undefined;
}
