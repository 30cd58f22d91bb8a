// What the user can do to a drawing. Each edit gives a new one.
import { parseJson } from '../api/json';
import { type Item, property, variable, variablesIn } from '../api/syntax';
import { shortName } from '../api/schema';
import {
  type Condition,
  type Drawing,
  type Element,
  type Key,
  type Link,
  type Node,
  type Piece,
  ROOT,
  type Step,
  type Top,
  type Total,
  all,
  elementsOf,
  isBound,
  isColumnOf,
  isWithin,
  nextKey,
} from './drawing';
import { freshVariable, variablesOf } from './variables';
import { clausesOfStep } from './write_tree';

export function update<T extends Element>(
  drawing: Drawing,
  element: T,
  changes: Partial<T>,
): Drawing {
  const changed = <E extends Element>(each: E): E =>
    each.key === element.key ? { ...each, ...changes } : each;
  return { ...drawing, pieces: drawing.pieces.map(changed), steps: drawing.steps.map(changed) };
}

function inSightOfResult(drawing: Drawing): Element[] {
  return [...drawing.pieces.filter((piece) => isBound(drawing, piece)), ...drawing.steps];
}

/** Takes out of `after` all that depended on something that only `before` has. */
export function prune(before: Drawing, after: Drawing): Drawing {
  const lost = (of: (drawing: Drawing) => Element[]): ((tree: unknown) => boolean) => {
    const kept = variablesOf(of(after));
    const gone = variablesOf(of(before)).filter((name) => !kept.includes(name));
    return (tree) => variablesIn(tree).some((name) => gone.includes(name));
  };
  const [readsDeleted, readsUnbound] = [lost(elementsOf), lost(inSightOfResult)];
  const keys = new Set([ROOT, ...after.pieces.map(({ key }) => key)]);
  const stays = (piece: Piece): boolean => {
    if (!keys.has(piece.frame)) return false;
    if (piece.kind === 'link') return keys.has(piece.source) && keys.has(piece.target);
    if (piece.kind === 'frame') return after.pieces.some(({ frame }) => frame === piece.key);
    return piece.kind === 'node' || !readsDeleted(piece.tree);
  };
  const { items, order } = after.result;
  const lostColumns = items?.filter(readsUnbound).map((item) => item.as) ?? [];
  const pruned: Drawing = {
    pieces: after.pieces
      .filter(stays)
      .map((piece) =>
        'conditions' in piece
          ? { ...piece, conditions: piece.conditions.filter((each) => !readsDeleted(each.tree)) }
          : piece,
      ),
    steps: after.steps.filter((step) => !readsUnbound(clausesOfStep(step))),
    result: {
      ...after.result,
      items: items?.filter((item) => !readsUnbound(item)),
      order: order?.filter(
        (key) => !readsUnbound(key) && !variablesIn(key).some((name) => lostColumns.includes(name)),
      ),
    },
  };
  return elementsOf(pruned).length < elementsOf(after).length ? prune(after, pruned) : pruned;
}

export function remove(drawing: Drawing, key: Key): Drawing {
  const stays = (element: Element): boolean => element.key !== key;
  const { pieces, steps } = drawing;
  return prune(drawing, { ...drawing, pieces: pieces.filter(stays), steps: steps.filter(stays) });
}

/** The drawing, in which the element has a variable, and that variable. */
export function named(drawing: Drawing, element: Node | Link | Total): [Drawing, string] {
  if (element.variable !== undefined) return [drawing, element.variable];
  const hint = element.kind === 'link' ? element.properties[0] : (element as Node).type;
  const name = freshVariable(drawing, hint ?? element.kind);
  return [update(drawing, element, { variable: name }), name];
}

/** Adds or takes out the column of an element, or of one of its properties. */
export function show(
  unnamed: Drawing,
  element: Node | Link | Total,
  isOn: boolean,
  propertyName?: string,
): Drawing {
  const [drawing, name] = named(unnamed, element);
  const { star, items = [], order } = drawing.result;
  const starred = star ? variablesOf(inSightOfResult(unnamed)) : [];
  const columns: Item[] = [...starred.map((each) => ({ value: variable(each) })), ...items];
  const isIt = ({ value }: Item): boolean => isColumnOf(value, name, propertyName);
  const column: Item =
    propertyName === undefined
      ? { value: variable(name) }
      : {
          value: property(variable(name), propertyName),
          as: freshVariable(drawing, `${name} ${shortName(propertyName)}`),
        };
  const hidden = [name, ...columns.filter(isIt).map((item) => item.as)];
  return {
    ...drawing,
    result: {
      ...drawing.result,
      star: false,
      items: [...columns.filter((item) => !isIt(item)), ...(isOn ? [column] : [])],
      order: order?.filter(
        (key) => isOn || !variablesIn(key).some((each) => hidden.includes(each)),
      ),
    },
  };
}

export type Identity = Pick<Node, 'type' | 'object'>;

/** What the user has asked about is shown. A given object, or a mere step on the way, is not. */
export function addNode(
  drawing: Drawing,
  identity: Identity,
  frame = ROOT,
  hint = 'node',
): Drawing {
  const { type, object } = identity;
  const node: Node = {
    kind: 'node',
    key: nextKey(drawing),
    frame,
    variable: freshVariable(drawing, type ?? object?.name ?? object?.id ?? hint),
    conditions: [],
    ...identity,
  };
  const added = { ...drawing, pieces: [...drawing.pieces, node] };
  const isAskedFor = type !== undefined || (drawing.pieces.length === 0 && !object);
  return isAskedFor && isBound(added, node) ? show(added, node, true) : added;
}

/** Only a node in sight of the other can be linked to it. */
export function canJoin(drawing: Drawing, a: Node, b: Node): boolean {
  return isWithin(drawing, a.frame, b.frame) || isWithin(drawing, b.frame, a.frame);
}

export type LinkShape = Pick<Link, 'properties' | 'direction' | 'repeat'>;

export function join(drawing: Drawing, source: Node, target: Node, shape: LinkShape): Drawing {
  const link: Link = {
    kind: 'link',
    key: nextKey(drawing),
    frame: isWithin(drawing, target.frame, source.frame) ? target.frame : source.frame,
    source: source.key,
    target: target.key,
    conditions: [],
    ...shape,
  };
  return { ...drawing, pieces: [...drawing.pieces, link] };
}

/** Links `source` to a new node, which gets the next key. */
export function pull(
  drawing: Drawing,
  source: Node,
  shape: LinkShape,
  end: Identity,
  hint?: string,
): Drawing {
  const added = addNode(drawing, end, source.frame, hint);
  const target = all(added, 'node').at(-1);
  return target ? join(added, source, target, shape) : drawing;
}

export function addCondition(
  unnamed: Drawing,
  element: Node | Link,
  conditionOn: (variable: string) => Condition,
): Drawing {
  const [drawing, name] = named(unnamed, element);
  return update(drawing, element, { conditions: [...element.conditions, conditionOn(name)] });
}

/** Before the notes, which may hide variables, and a total also before what may rank by it. */
function withStep(drawing: Drawing, step: Step): Drawing {
  const follows = ({ kind }: Step): boolean =>
    kind === 'note' || (kind === 'top' && step.kind === 'total');
  const index = drawing.steps.findIndex(follows);
  return { ...drawing, steps: drawing.steps.toSpliced(index < 0 ? Infinity : index, 0, step) };
}

/** Counts the element for each of the first other node, and shows the count in its place. */
export function addTotal(unnamed: Drawing, element: Node | Link): Drawing {
  const [drawing, of] = named(unnamed, element);
  const nodes = all(drawing, 'node').filter((node) => isBound(drawing, node) && !node.object);
  const total: Total = {
    kind: 'total',
    key: nextKey(drawing),
    variable: freshVariable(drawing, `${of} count`),
    function: 'count',
    of,
    per: variablesOf(nodes.filter(({ key }) => key !== element.key)).slice(0, 1),
    bounds: [],
  };
  return show(show(withStep(drawing, total), { ...element, variable: of }, false), total, true);
}

/** Keeps the name of a total true to what it computes. */
export function retarget(
  drawing: Drawing,
  total: Total,
  changes: Pick<Total, 'function' | 'property'>,
): Drawing {
  if (changes.function === total.function && changes.property === total.property) return drawing;
  const old = total.variable;
  const name = freshVariable(
    drawing,
    `${shortName(changes.property ?? total.of)} ${changes.function}`,
  );
  const changed = update(drawing, total, changes);
  if (all(drawing, 'note').length > 0) return changed;
  const rename = (_key: string, value: unknown): unknown => {
    const piece = value as { type?: string; name?: string; variable?: string } | null | undefined;
    if (piece?.type === 'variable' && piece.name === old) return variable(name);
    return piece?.variable === old ? { ...piece, variable: name } : value;
  };
  const { steps, result } = changed;
  return { ...changed, ...(parseJson(JSON.stringify({ steps, result }, rename)) as object) };
}

export function addTop(drawing: Drawing, of: string, by: Top['by']): Drawing {
  return withStep(drawing, {
    kind: 'top',
    key: nextKey(drawing),
    count: 5,
    isBottom: false,
    of,
    by,
    per: [],
  });
}
