// The pattern behind a type's table.
import type { Schema, Use } from '../api/schema';
import {
  type Expr,
  type Query,
  binary,
  invoke,
  joined,
  label,
  literal,
  property,
  someValue,
  variable,
} from '../api/syntax';
import { valueOfText } from '../widgets/value_input';

export interface TableState {
  /** What was typed above each property. */
  filters: Map<string, string>;
  sort?: { property: string; isDescending: boolean };
}

const instance = variable('n');

function testOf({ holds }: Use, filter: string): (value: Expr) => Expr {
  const contains = (text: Expr): Expr =>
    binary(invoke('toLower', text), 'CONTAINS', literal(filter.toLowerCase()));
  const [, operator, operand = ''] = /^(<>|[<>]=?|=)?\s*(.*)$/.exec(filter) ?? [];
  if (holds === 'object') {
    return (value) => contains(invoke('coalesce', property(value, 'name'), property(value, '@id')));
  }
  if (holds === 'number' || holds === 'boolean' || operator) {
    const given = literal(valueOfText(operand, holds));
    return (value) =>
      binary(value, operator ?? '=', holds === 'time' ? invoke('datetime', given) : given);
  }
  return (value) => contains(invoke('toStringOrNull', value));
}

/** Throws if a filter does not fit its property. */
export function queryOfTable(
  schema: Schema,
  type: string,
  columns: Use[],
  { filters, sort }: TableState,
): Query {
  const tests = columns.flatMap((use) => {
    const filter = filters.get(use.property)?.trim();
    const held = property(instance, use.property);
    return filter ? [someValue(held, schema.isCollection(use.property), testOf(use, filter))] : [];
  });
  const key = sort && property(instance, sort.property);
  const order = key ? [{ type: sort.isDescending ? 'descending' : 'ascending', args: [key] }] : [];
  return {
    clauses: [
      {
        type: 'match',
        paths: [{ parts: [{ type: 'node', variable: instance.name, labels: label(type) }] }],
        where: joined('and', tests),
      },
      // The last key makes the order total, so that pages neither overlap nor leave gaps.
      {
        type: 'return',
        items: [{ value: instance }],
        order: [...order, { type: 'ascending', args: [instance] }],
      },
    ],
  };
}
