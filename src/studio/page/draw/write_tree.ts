// The syntax tree of a drawing.
import {
  type Clause,
  type Expr,
  type MatchClause,
  type Path,
  type PathPart,
  type Query,
  binary,
  invoke,
  joined,
  label,
  literal,
  not,
  property,
  variable,
} from '../api/syntax';
import {
  type Condition,
  type Drawing,
  type Frame,
  type Key,
  type Link,
  type Node,
  type Piece,
  ROOT,
  type Step,
  type Total,
  find,
  isCondition,
} from './drawing';
import { freshVariable } from './variables';

const isEntry = ({ tree }: Condition): boolean => tree.type === 'entry';
const treesOf = (conditions: Condition[]): Expr[] => conditions.map(({ tree }) => tree);
const testsOf = ({ conditions }: Node | Link): Expr[] =>
  treesOf(conditions.filter((each) => !isEntry(each)));
const mapOf = (entries: Expr[]): Expr | undefined =>
  entries.length > 0 ? { type: 'map', args: entries } : undefined;

class PatternWriter {
  /** The first mention of each node, which alone states its type and its properties. */
  private readonly mentions = new Map<Key, PathPart>();

  constructor(private readonly drawing: Drawing) {}

  /** The MATCH of a frame, and then those of the frames in it that bind. */
  clausesOf(key: Key): Clause[] {
    const { paths, where } = this.bodyOf(key);
    const isOptional = find(this.drawing, 'frame', key)?.role === 'optional';
    const own: Clause[] =
      paths.length > 0
        ? [{ type: 'match', optional: isOptional, paths, where }]
        : where
          ? [{ type: 'filter', where }]
          : [];
    const inner = this.piecesIn(key).flatMap((piece) => {
      if (piece.kind !== 'frame' || isCondition(this.drawing, piece)) return [];
      return piece.role === 'count' ? [this.countClause(piece)] : this.clausesOf(piece.key);
    });
    return [...own, ...inner];
  }

  private piecesIn(frame: Key): Piece[] {
    return this.drawing.pieces.filter((piece) => piece.frame === frame);
  }

  private bodyOf(frame: Key): { paths: Path[]; where?: Expr } {
    const pieces = this.piecesIn(frame);
    const paths: Path[] = [];
    let end: Key | undefined;
    for (const link of pieces.filter((piece) => piece.kind === 'link')) {
      if (link.source !== end || link.path) {
        paths.push({ ...link.path, parts: [this.mention(link.source)] });
      }
      paths.at(-1)?.parts.push(this.relationship(link), this.mention(link.target));
      end = link.path ? undefined : link.target;
    }
    for (const { kind, key } of pieces) {
      if (kind === 'node' && !this.mentions.has(key)) paths.push({ parts: [this.mention(key)] });
    }
    const tests = pieces.flatMap((piece) => this.testsIn(piece));
    return { paths, where: joined('and', tests) };
  }

  private testsIn(piece: Piece): Expr[] {
    if (piece.kind === 'formula') return [piece.tree];
    if (piece.kind === 'node') return testsOf(piece);
    if (piece.kind === 'link') return piece.repeat ? [] : testsOf(piece);
    if (!isCondition(this.drawing, piece)) return [];
    if (piece.role === 'count') return [this.countOf(piece)];
    const query = { clauses: this.clausesOf(piece.key) };
    const exists: Expr = { type: 'subquery', name: 'exists', query };
    return [piece.role === 'absent' ? not(exists) : exists];
  }

  private mention(key: Key): PathPart {
    const first = this.mentions.get(key);
    if (first) {
      first.variable ??= freshVariable(this.drawing, `node${key}`);
      return { type: 'node', variable: first.variable };
    }
    const { variable, type, object, conditions = [] } = find(this.drawing, 'node', key) ?? {};
    const id: Expr[] = object ? [{ type: 'entry', name: '@id', args: [literal(object.id)] }] : [];
    const part: PathPart = {
      type: 'node',
      variable,
      labels: type === undefined ? undefined : label(type),
      properties: mapOf([...id, ...treesOf(conditions.filter(isEntry))]),
    };
    this.mentions.set(key, part);
    return part;
  }

  private relationship(link: Link): PathPart {
    const { variable, direction, repeat, conditions } = link;
    return {
      type: 'relationship',
      variable,
      direction,
      repeat,
      labels: joined('or', link.properties.map(label)),
      properties: mapOf(treesOf(conditions.filter(isEntry))),
      // Only here does a condition hold of each link of a path.
      where: repeat ? joined('and', testsOf(link)) : undefined,
    };
  }

  private countOf({ key, count }: Frame): Expr {
    const branches = this.piecesIn(key).map((branch): Expr => {
      const clauses = this.clausesOf(branch.key);
      const [first] = clauses;
      return first?.type === 'filter' ? first.where : { type: 'branch', query: { clauses } };
    });
    const numbers = count?.numbers.map(literal) ?? [];
    return { type: 'count', name: count?.words, args: [...numbers, ...branches] };
  }

  private countClause(frame: Frame): MatchClause {
    return { type: 'match', count: { value: this.countOf(frame), as: frame.count?.as } };
  }
}

function valueOf(name: string, propertyName: string | undefined): Expr {
  return propertyName === undefined ? variable(name) : property(variable(name), propertyName);
}

/** Each node or link counts once, in however many matches it is. */
export function aggregateOf(total: Omit<Total, 'key'>): Expr {
  const operand = valueOf(total.of, total.property);
  const per: Expr = { type: 'per', args: total.per.map(variable) };
  return total.function === 'count'
    ? { ...invoke('count', operand, per), distinct: true }
    : invoke(total.function, operand, { type: 'forEach', args: [variable(total.of)] }, per);
}

export function clausesOfStep(step: Step): Clause[] {
  if (step.kind === 'note') return [step.clause];
  if (step.kind === 'top') {
    return [
      {
        type: 'keep',
        bottom: step.isBottom,
        count: literal(step.count),
        candidate: [variable(step.of)],
        by: valueOf(step.by.variable, step.by.property),
        per: step.per.length > 0 ? step.per.map(variable) : undefined,
      },
    ];
  }
  const where = joined(
    'and',
    step.bounds.map(({ operator, value }) =>
      binary(variable(step.variable), operator, literal(value)),
    ),
  );
  const filter: Clause[] = where ? [{ type: 'filter', where }] : [];
  return [{ type: 'let', items: [{ as: step.variable, value: aggregateOf(step) }] }, ...filter];
}

export function writeTree(drawing: Drawing): Query | undefined {
  const clauses = [
    ...new PatternWriter(drawing).clausesOf(ROOT),
    ...drawing.steps.flatMap(clausesOfStep),
  ];
  const { result } = drawing;
  if (result.star || result.items?.length) return { clauses: [...clauses, result] };
  const items = [{ value: invoke('count', { type: 'star' }), as: 'matches' }];
  return clauses.length > 0 ? { clauses: [...clauses, { type: 'return', items }] } : undefined;
}
