// The notation: the shape and the words that stand for each element of a drawing.
import { shortName } from '../api/schema';
import { type Size, clipped, widthOf } from '../diagram/layout';
import {
  type Drawing,
  type Element,
  type Frame,
  type Key,
  type Link,
  type Node,
  ROOT,
  elementNamed,
  isShown,
  shownProperties,
} from './drawing';
import { OPERATORS, describeLink, describeRank, describeTotal } from './wording';

export type Shape =
  | 'specific'
  | 'typed'
  | 'untyped'
  | 'link'
  | 'path'
  | 'condition'
  | 'column'
  | 'total'
  | 'top'
  | 'note';

export interface Tag extends Size {
  shape: 'condition' | 'column';
  text: string;
}

export interface Figure extends Size {
  key: Key;
  frame: Key;
  shape: Shape;
  title: string;
  /** In small letters, below the title. */
  caption?: string;
  isShown?: boolean;
  tags: Tag[];
}

export const TAG_PITCH = 24;

const PADDING: Partial<Record<Shape, number>> = {
  untyped: 44,
  total: 44,
  top: 44,
  link: 20,
  path: 30,
};

export function outlineOf(shape: Shape, { width, height }: Size): string {
  const [x, y] = [width / 2, height / 2];
  const polygon = (...corners: number[]): string => `M${corners.join(' ')}z`;
  const rounded = (r: number): string =>
    `M${r - x},${-y}H${x - r}a${r},${r} 0 0 1 ${r},${r}V${y - r}a${r},${r} 0 0 1 ${-r},${r}` +
    `H${r - x}a${r},${r} 0 0 1 ${-r},${-r}V${r - y}a${r},${r} 0 0 1 ${r},${-r}z`;
  const cut = Math.min(y, 14);
  switch (shape) {
    case 'specific':
    case 'column':
      return polygon(-x, -y, x, -y, x, y, -x, y);
    case 'typed':
      return rounded(y * 0.55);
    case 'untyped':
      return `M${-x},0a${x},${y} 0 1 0 ${width},0a${x},${y} 0 1 0 ${-width},0z`;
    case 'link':
      return rounded(y);
    case 'path':
      return polygon(cut / 2 - x, -y, x, -y, x - cut / 2, y, -x, y);
    case 'condition':
      return polygon(-x, 0, 8 - x, -y, x, -y, x, y, 8 - x, y);
    case 'total':
      return polygon(-x, 0, cut - x, -y, x - cut, -y, x, 0, x - cut, y, cut - x, y);
    case 'top':
      return polygon(-x, -y, x, -y, x - cut, y, cut - x, y);
    case 'note':
      return polygon(-x, -y, x - 8, -y, x, 8 - y, x, y, -x, y);
  }
}

function tag(shape: Tag['shape'], text: string): Tag {
  return { shape, text, width: widthOf(clipped(text), 12) + 24, height: TAG_PITCH - 4 };
}

function tagsOf(drawing: Drawing, element: Node | Link): Tag[] {
  return [
    ...element.conditions.map(({ text }) => tag('condition', text)),
    ...shownProperties(drawing, element).map((name) => tag('column', shortName(name))),
  ];
}

type Face = Pick<Figure, 'shape' | 'title' | 'caption' | 'isShown'> & { tags?: Tag[] };

function faceOf(drawing: Drawing, element: Exclude<Element, Frame>): Face {
  switch (element.kind) {
    case 'node': {
      const { object, type, variable } = element;
      const title = object?.name ?? object?.id ?? shortName(type ?? 'any');
      return {
        shape: object ? 'specific' : type === undefined ? 'untyped' : 'typed',
        title,
        caption: variable === title.toLowerCase().replaceAll(' ', '_') ? undefined : variable,
        isShown: isShown(drawing, element),
        tags: tagsOf(drawing, element),
      };
    }
    case 'link':
      return {
        shape: element.repeat ? 'path' : 'link',
        title: describeLink(element),
        isShown: isShown(drawing, element),
        tags: tagsOf(drawing, element),
      };
    case 'total':
      return {
        shape: 'total',
        title: element.variable,
        caption: describeTotal(element),
        isShown: isShown(drawing, element),
        tags: element.bounds.map(({ operator, value }) =>
          tag('condition', `${OPERATORS.get(operator) ?? operator} ${value}`),
        ),
      };
    case 'top': {
      const title = `${element.isBottom ? 'bottom' : 'top'} ${element.count} ${element.of}`;
      return { shape: 'top', title, caption: describeRank(element) };
    }
    case 'formula':
      return { shape: 'condition', title: element.text };
    case 'note':
      return { shape: 'note', title: element.text };
  }
}

export const MOST_TITLE_CHARACTERS = 40;

export function figureOf(drawing: Drawing, element: Exclude<Element, Frame>): Figure {
  const { tags = [], ...face } = faceOf(drawing, element);
  const [title, caption] = [face.title, face.caption ?? ''].map((text) =>
    clipped(text, MOST_TITLE_CHARACTERS),
  );
  const isSlim = ['link', 'formula', 'note'].includes(element.kind);
  const words = Math.max(widthOf(title ?? '', isSlim ? 12 : 14, 600), widthOf(caption ?? '', 11));
  return {
    ...face,
    tags,
    key: element.key,
    frame: 'frame' in element ? element.frame : ROOT,
    width: Math.max(isSlim ? 0 : 72, words + (PADDING[face.shape] ?? 30)),
    height: isSlim ? 24 : 46,
  };
}

export interface Line {
  from: Key;
  to: Key;
  look: 'link' | 'path' | 'tie';
  head?: 'start' | 'end';
}

/** A link is a figure between two lines. A step is tied to what it reads. */
export function linesOf(drawing: Drawing, element: Element): Line[] {
  const { key } = element;
  if (element.kind === 'link') {
    const { source, target, direction } = element;
    const look = element.repeat ? 'path' : 'link';
    return [
      { from: source, to: key, look, head: direction === 'left' ? 'start' : undefined },
      { from: key, to: target, look, head: direction === 'right' ? 'end' : undefined },
    ];
  }
  const read =
    element.kind === 'total' ? element.of : element.kind === 'top' && element.by.variable;
  const from = read && elementNamed(drawing, read)?.key;
  return from ? [{ from, to: key, look: 'tie' }] : [];
}
