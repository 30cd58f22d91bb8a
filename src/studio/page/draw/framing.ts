// Making a link, and all that hangs on it, optional, absent or a branch.
import { variablesIn } from '../api/syntax';
import {
  type Drawing,
  type Frame,
  type Key,
  type Link,
  type Piece,
  all,
  find,
  isWithin,
  nextKey,
} from './drawing';
import { prune } from './edits';
import { variablesOf } from './variables';

export type Need = 'required' | 'optional' | 'absent' | 'branch';

/** The frame that the link leads into from outside, if it does. */
function frameOpenedBy(drawing: Drawing, link: Link): Frame | undefined {
  const isOutside = (key: Key): boolean => find(drawing, 'node', key)?.frame !== link.frame;
  const frame = find(drawing, 'frame', link.frame);
  return isOutside(link.source) || isOutside(link.target) ? frame : undefined;
}

export function needOf(drawing: Drawing, link: Link): Need {
  const role = frameOpenedBy(drawing, link)?.role;
  return role === 'optional' || role === 'absent' || role === 'branch' ? role : 'required';
}

/** The link and what can be reached only through it, as pieces of the link's own frame. */
function piecesBeyond(drawing: Drawing, link: Link): Piece[] {
  const others = all(drawing, 'link').filter(({ key }) => key !== link.key);
  const reached = new Set([link.target]);
  for (const key of reached) {
    for (const { source, target } of others) {
      if (source === key || target === key) reached.add(source).add(target);
    }
  }
  const leavesFrame = all(drawing, 'node').some(
    (node) => reached.has(node.key) && !isWithin(drawing, node.frame, link.frame),
  );
  if (reached.has(link.source) || leavesFrame) return [link];
  const links = others.filter(({ source }) => reached.has(source));
  return drawing.pieces.filter(
    (piece) =>
      piece.frame === link.frame &&
      (piece.key === link.key ||
        reached.has(piece.key) ||
        links.some((each) => each === piece || isWithin(drawing, each.frame, piece.key))),
  );
}

/** Branches that begin at one node are counted together. */
function countAt(drawing: Drawing, source: Key, frame: Key): Frame | undefined {
  return all(drawing, 'frame').find(
    (count) =>
      count.role === 'count' &&
      count.frame === frame &&
      all(drawing, 'link').some(
        (link) => link.source === source && isWithin(drawing, link.frame, count.key),
      ),
  );
}

export function setNeed(drawing: Drawing, link: Link, need: Need): Drawing {
  if (need === needOf(drawing, link)) return drawing;
  const opened = frameOpenedBy(drawing, link);
  const members = opened
    ? drawing.pieces.filter(({ frame }) => frame === opened.key)
    : piecesBeyond(drawing, link);
  const around = opened?.role === 'branch' ? find(drawing, 'frame', opened.frame) : opened;
  let frame = (around ?? link).frame;
  const added: Frame[] = [];
  const open = (role: Frame['role'], count?: Frame['count']): Key => {
    const key = nextKey(drawing) + added.length;
    added.push({ kind: 'frame', key, frame, role, count });
    return key;
  };
  if (need === 'branch') {
    const count = countAt(drawing, link.source, frame);
    frame = count?.key ?? open('count', { words: 'AT LEAST', numbers: [1] });
  }
  if (need !== 'required') frame = open(need);
  // A formula has to follow what it reads.
  const names = variablesOf(members);
  const formulas = all(drawing, 'formula').filter(
    (formula) =>
      formula.frame === link.frame &&
      variablesIn(formula.tree).some((name) => names.includes(name)),
  );
  const moved = new Set([...members, ...formulas].map(({ key }) => key));
  const pieces = drawing.pieces.map((piece) =>
    moved.has(piece.key) ? { ...piece, frame } : piece,
  );
  return prune(drawing, { ...drawing, pieces: [...pieces, ...added] });
}
