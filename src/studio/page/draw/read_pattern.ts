// The pieces of a drawing, from the MATCH clauses of a syntax tree.
import {
  type Clause,
  type Expr,
  type MatchClause,
  type Path,
  type PathPart,
  conjunctsOf,
  variablesIn,
} from '../api/syntax';
import {
  type Condition,
  type Frame,
  type Key,
  type Link,
  type Node,
  type Piece,
  ROOT,
} from './drawing';
import { COUNTS, describeCondition } from './wording';

/** A form that the picture could not give back with the same meaning. */
class NoNotation extends Error {}

function demand(condition: unknown): asserts condition {
  if (!condition) throw new NoNotation();
}

/** The variables in sight. */
type Scope = Map<string, Node | Link>;

function namesOf(labels: Expr | undefined): string[] {
  if (labels?.type === 'or') return (labels.args ?? []).flatMap(namesOf);
  demand(!labels || labels.type === 'label');
  return labels?.name === undefined ? [] : [labels.name];
}

/** One that has no wording of its own gets its text from the server, later. */
function conditionOf(tree: Expr, variable: string | undefined): Condition {
  return { tree, text: describeCondition(tree, variable) ?? '' };
}

export class PatternReader {
  readonly pieces: Piece[] = [];
  private scope: Scope = new Map();

  /** Draws the clause, unless it returns false. */
  read(clause: Clause): boolean {
    const isFirst = this.pieces.length === 0;
    return this.attempt(() => this.readClause(clause, ROOT, this.scope, isFirst));
  }

  /** Work adds pieces and changes only those, so that a failed attempt is undone by cutting. */
  private attempt(work: () => void): boolean {
    const [count, scope] = [this.pieces.length, new Map(this.scope)];
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof NoNotation)) throw error;
      this.pieces.length = count;
      this.scope.clear();
      scope.forEach((element, name) => this.scope.set(name, element));
      return false;
    }
  }

  private add<T extends Piece>(piece: Omit<T, 'key'>): T {
    const keyed = { ...piece, key: this.pieces.length + 1 } as T;
    this.pieces.push(keyed);
    return keyed;
  }

  private open(role: Frame['role'], frame: Key, count?: Frame['count']): Key {
    return this.add<Frame>({ kind: 'frame', frame, role, count }).key;
  }

  private readClause(clause: Clause, frame: Key, scope: Scope, isFirst: boolean): void {
    demand(clause.type === 'match' && !clause.repeatable);
    if (clause.count) {
      demand(!clause.optional && !clause.where);
      this.readCount(clause.count.value, frame, scope, { as: clause.count.as });
    } else {
      const isOwn = isFirst && !clause.optional;
      this.readMatch(
        clause,
        isOwn ? frame : this.open(clause.optional ? 'optional' : 'and', frame),
        scope,
      );
    }
  }

  private readSubquery({ query }: Expr, frame: Key, scope: Scope): void {
    const [first] = query?.clauses ?? [];
    demand(first?.type === 'match' && first.paths && !first.optional);
    query?.clauses?.forEach((clause) => this.readClause(clause, frame, scope, clause === first));
  }

  private readMatch({ paths = [], where }: MatchClause, frame: Key, scope: Scope): void {
    const inline = paths.flatMap((path) => this.readPath(path, frame, scope));
    for (const test of [...inline, ...conjunctsOf(where)]) this.readTest(test, frame, scope);
  }

  /** Returns the conditions that stood in it, and may as well stand after it. */
  private readPath({ parts, ...prefix }: Path, frame: Key, scope: Scope): Expr[] {
    const path = Object.keys(prefix).length > 0 ? prefix : undefined;
    demand(parts.every(({ type }, index) => type === (index % 2 ? 'relationship' : 'node')));
    const inline = parts.filter(({ repeat }) => !repeat).flatMap(({ where }) => conjunctsOf(where));
    demand(!path || (parts.length === 3 && inline.length === 0));
    let source: Node | undefined;
    for (const [index, part] of parts.entries()) {
      if (part.type !== 'node') continue;
      const target = this.readNode(part, frame, scope);
      const before = parts[index - 1];
      if (source && before) {
        this.readLink(before, { frame, source: source.key, target: target.key, path }, scope);
      }
      source = target;
    }
    return inline;
  }

  private readNode({ variable, labels, properties }: PathPart, frame: Key, scope: Scope): Node {
    const known = variable === undefined ? undefined : scope.get(variable);
    if (known) {
      demand(known.kind === 'node' && !labels && !properties);
      return known;
    }
    const [type, ...others] = namesOf(labels);
    demand(others.length === 0);
    const node = this.add<Node>({ kind: 'node', frame, variable, type, conditions: [] });
    for (const entry of properties?.args ?? []) {
      const id = entry.name === '@id' ? entry.args?.[0]?.value : undefined;
      if (typeof id === 'string') node.object = { id, types: [] };
      else node.conditions.push(conditionOf(entry, variable));
    }
    if (variable !== undefined) scope.set(variable, node);
    return node;
  }

  private readLink(
    { variable, labels, properties, where, repeat, direction = 'either' }: PathPart,
    place: Pick<Link, 'frame' | 'source' | 'target' | 'path'>,
    scope: Scope,
  ): void {
    demand(variable === undefined || !scope.has(variable));
    const tests = [...(properties?.args ?? []), ...(repeat ? conjunctsOf(where) : [])];
    const link = this.add<Link>({
      kind: 'link',
      ...place,
      variable,
      direction,
      repeat,
      properties: namesOf(labels),
      conditions: tests.map((test) => conditionOf(test, variable)),
    });
    if (variable !== undefined) scope.set(variable, link);
  }

  private readTest(test: Expr, frame: Key, scope: Scope): void {
    if (this.attempt(() => this.readFramedTest(test, frame, new Map(scope)))) return;
    const [owner, ...others] = variablesIn(test).flatMap((name) => scope.get(name) ?? []);
    const isList = owner?.kind === 'link' && owner.repeat;
    if (owner?.frame === frame && others.length === 0 && !isList) {
      owner.conditions.push(conditionOf(test, owner.variable));
    } else {
      this.addFormula(test, frame);
    }
  }

  private addFormula(tree: Expr, frame: Key): void {
    this.add<Piece & { kind: 'formula' }>({ kind: 'formula', frame, tree, text: '' });
  }

  private readFramedTest(test: Expr, frame: Key, scope: Scope): void {
    if (test.type === 'count') {
      this.readCount(test, frame, scope, { isCondition: true });
      return;
    }
    const inner = test.type === 'not' ? test.args?.[0] : test;
    demand(inner?.type === 'pattern' || (inner?.type === 'subquery' && inner.name === 'exists'));
    this.readSubquery(inner, this.open(inner === test ? 'present' : 'absent', frame), scope);
  }

  private readCount(
    { name: words = '', args = [] }: Expr,
    frame: Key,
    scope: Scope,
    use: { as?: string; isCondition?: boolean },
  ): void {
    const numbers = args.slice(0, COUNTS.get(words)).map(({ value }) => value);
    demand(numbers.every((number) => typeof number === 'number'));
    const count = this.open('count', frame, { words, numbers, ...use });
    const outer = new Map(scope);
    for (const branch of args.slice(numbers.length)) {
      const key = this.open('branch', count);
      if (branch.type !== 'branch') {
        this.addFormula(branch, key);
        continue;
      }
      const own = new Map(outer);
      this.readSubquery(branch, key, own);
      // A variable that two branches share would have to be drawn in both.
      own.forEach((element, name) => {
        demand(outer.has(name) || !scope.has(name));
        scope.set(name, element);
      });
    }
  }
}
