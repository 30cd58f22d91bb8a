// What the picture says for conditions, counts and steps.
import { shortName } from '../api/schema';
import type { Expr, Repeat } from '../api/syntax';
import { type Frame, type Link, type Top, type Total, isColumnOf } from './drawing';

export const OPERATORS = new Map([
  ['=', '='],
  ['<>', '≠'],
  ['>=', '≥'],
  ['>', '>'],
  ['<=', '≤'],
  ['<', '<'],
  ['CONTAINS', 'contains'],
  ['STARTS WITH', 'starts with'],
  ['ENDS WITH', 'ends with'],
  ['IS NOT NULL', 'is known'],
  ['IS NULL', 'is unknown'],
]);

/** The ways to count branches, with how many numbers each takes. */
export const COUNTS = new Map([
  ['AT LEAST', 1],
  ['AT MOST', 1],
  ['EXACTLY', 1],
  ['NOT EXACTLY', 1],
  ['MORE THAN', 1],
  ['FEWER THAN', 1],
  ['BETWEEN', 2],
  ['NOT BETWEEN', 2],
  ['ALL', 0],
  ['NOT ALL', 0],
  ['ANY', 0],
  ['NONE', 0],
]);

function testOf(test: Expr): string | undefined {
  const operator = OPERATORS.get(test.name ?? '');
  const operand = test.args?.[1];
  if (!operator || (test.type !== 'compare' && test.type !== 'operator')) return undefined;
  if (!operand) return operator;
  return operand.type === 'literal' ? `${operator} ${JSON.stringify(operand.value)}` : undefined;
}

/** Nothing, unless it tests one property of `variable` against a constant. */
export function describeCondition(tree: Expr, variable: string | undefined): string | undefined {
  const [first, second, third] = tree.args ?? [];
  if (tree.type === 'entry') {
    return first?.type === 'literal'
      ? `${shortName(tree.name ?? '')} = ${JSON.stringify(first.value)}`
      : undefined;
  }
  const item = third?.args?.[0];
  const isAny =
    tree.type === 'quantifier' && tree.name === 'any' && item && isColumnOf(item, first?.name);
  const [subject, test] = isAny ? [second, testOf(third)] : [first, testOf(tree)];
  if (!subject?.name || !test || !isColumnOf(subject, variable, subject.name)) return undefined;
  return `${isAny ? 'some ' : ''}${shortName(subject.name)} ${test}`;
}

function describeRepeat({ min, max }: Repeat): string {
  return max === undefined ? `×${min}+` : min === max ? `×${min}` : `×${min}–${max}`;
}

export function describeLink({ properties, repeat, path }: Link): string {
  const name = properties.map(shortName).join(' | ') || 'any link';
  return [path?.shortest && 'shortest', name, repeat && describeRepeat(repeat)]
    .filter(Boolean)
    .join(' ');
}

const ROLES = {
  and: 'and',
  optional: 'optional',
  absent: 'none',
  present: 'some',
  branch: 'branch',
};

export function describeFrame({ role, count }: Frame): string {
  if (role !== 'count') return ROLES[role];
  return [count?.words.toLowerCase(), count?.numbers.join(' and '), 'of'].filter(Boolean).join(' ');
}

const per = (keys: string[]): string => (keys.length > 0 ? ` per ${keys.join(', ')}` : '');
const dotted = (variable: string, property: string | undefined): string =>
  property === undefined ? variable : `${variable}.${shortName(property)}`;

export function describeTotal(total: Total): string {
  return `${total.function} of ${dotted(total.of, total.property)}${per(total.per)}`;
}

export function describeRank({ by, per: keys }: Pick<Top, 'by' | 'per'>): string {
  return `by ${dotted(by.variable, by.property)}${per(keys)}`;
}
