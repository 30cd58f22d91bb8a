// The drawing of a syntax tree. What has no notation becomes a note, so nothing is lost.
import { labelOf } from '../api/labels';
import {
  type Clause,
  type Expr,
  type KeepClause,
  type Query,
  binary,
  conjunctsOf,
  format,
  returnOf,
  variable,
} from '../api/syntax';
import {
  type Condition,
  type Drawing,
  type Key,
  type Step,
  type Top,
  type Total,
  all,
  isColumnOf,
} from './drawing';
import { PatternReader } from './read_pattern';

export const TOTAL_FUNCTIONS = ['count', 'sum', 'avg', 'min', 'max'];

function namesIn(keys: Expr[] = []): string[] | undefined {
  return keys.every(({ type }) => type === 'variable')
    ? keys.map(({ name = '' }) => name)
    : undefined;
}

function operandOf(value: Expr | undefined): Top['by'] | undefined {
  const isProperty = value?.type === 'property';
  const [name] = (value && namesIn(isProperty ? value.args : [value])) ?? [];
  return name === undefined
    ? undefined
    : { variable: name, property: isProperty ? value.name : undefined };
}

/** Only what aggregateOf writes is a total. */
function totalOf(clause: Clause, key: Key): Total | undefined {
  const [item, other] = clause.type === 'let' ? clause.items : [];
  if (!item?.as || other || item.value.type !== 'call') return undefined;
  const { name = '', distinct = false, args: [first, ...rest] = [] } = item.value;
  const operand = operandOf(first);
  const per = rest.at(-1)?.type === 'per' ? namesIn(rest.at(-1)?.args) : undefined;
  const each = rest[0]?.type === 'forEach' ? namesIn(rest[0].args) : undefined;
  const takesEachOnce =
    name === 'count'
      ? distinct && rest.length === 1
      : !distinct && rest.length === 2 && each?.length === 1 && each[0] === operand?.variable;
  if (!operand || !per || !takesEachOnce || !TOTAL_FUNCTIONS.includes(name)) return undefined;
  const { variable: of, property } = operand;
  return { kind: 'total', key, variable: item.as, function: name, of, property, per, bounds: [] };
}

function boundsOf(filter: Expr, total: Total): Total['bounds'] | undefined {
  const tests = conjunctsOf(filter);
  const bounds = tests.flatMap(({ type, name: operator = '', args: [left, right] = [] }) =>
    type === 'compare' &&
    left &&
    isColumnOf(left, total.variable) &&
    typeof right?.value === 'number'
      ? [{ operator, value: right.value }]
      : [],
  );
  return bounds.length === tests.length ? bounds : undefined;
}

function topOf(clause: KeepClause, key: Key): Top | undefined {
  const [of, other] = namesIn(clause.candidate) ?? [];
  const [by, per, count] = [operandOf(clause.by), namesIn(clause.per), clause.count.value];
  if (!of || other || !by || !per || typeof count !== 'number' || clause.allBut) return undefined;
  return { kind: 'top', key, count, isBottom: !!clause.bottom, of, by, per };
}

function readSteps(clauses: Clause[], firstKey: Key): Step[] {
  const steps: Step[] = [];
  for (const clause of clauses) {
    const [key, last] = [firstKey + steps.length, steps.at(-1)];
    const bounds =
      clause.type === 'filter' && last?.kind === 'total' && boundsOf(clause.where, last);
    if (bounds) {
      last.bounds.push(...bounds);
    } else {
      const step = clause.type === 'keep' ? topOf(clause, key) : totalOf(clause, key);
      steps.push(step ?? { kind: 'note', key, clause, text: '' });
    }
  }
  return steps;
}

/** Fills in what only the server knows: the spelling of formulas and notes, and names. */
async function fetchTexts(drawing: Drawing, signal: AbortSignal): Promise<void> {
  const spellCondition = async (condition: Condition): Promise<void> => {
    const { type, name = '', args: [value] = [] } = condition.tree;
    const where = type === 'entry' && value ? binary(variable(name), '=', value) : condition.tree;
    const text = await format({ clauses: [{ type: 'filter', where }] }, signal);
    condition.text = text.replace(/^FILTER /, '');
  };
  const nodes = all(drawing, 'node');
  const conditions = [...nodes, ...all(drawing, 'link')].flatMap((each) => each.conditions);
  await Promise.all([
    ...[...conditions, ...all(drawing, 'formula')].filter(({ text }) => !text).map(spellCondition),
    ...all(drawing, 'note').map(async (note) => {
      note.text = await format({ clauses: [note.clause] }, signal);
    }),
    ...nodes.map(async ({ object }) => {
      const label = object && (await labelOf(object.id).catch(() => undefined));
      if (label) Object.assign(object, { name: label.name, types: label.types });
    }),
  ]);
}

export async function readTree(query: Query, signal: AbortSignal): Promise<Drawing> {
  if (!query.clauses) throw new Error('a UNION has no picture, though it can be run');
  const result = returnOf(query);
  const clauses = query.clauses.filter((clause) => clause !== result);
  const reader = new PatternReader();
  const drawn = clauses.findIndex((clause) => !reader.read(clause));
  const { pieces } = reader;
  const steps = readSteps(drawn < 0 ? [] : clauses.slice(drawn), pieces.length + 1);
  const drawing: Drawing = { pieces, steps, result: result ?? { type: 'return', star: true } };
  await fetchTexts(drawing, signal);
  return drawing;
}
