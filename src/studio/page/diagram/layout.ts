// Boxes, arrows between them and frames around them, laid out in layers.
import { Graph, layout } from '@dagrejs/dagre';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** Its point is its centre. */
export type Rect = Point & Size;

export interface Box extends Size {
  key: string;
  frame?: string;
  /** The room that it needs for what hangs below it. Arrows avoid that. */
  tail?: Size;
}

export interface Arrow {
  from: string;
  to: string;
}

export interface Layout extends Size {
  rectOf: (key: string) => Rect;
  /** SVG path data. */
  pathOf: (arrow: Arrow) => string;
}

const FONT_FAMILY = 'Inter, system-ui, sans-serif';
let ruler: CanvasRenderingContext2D | null = null;

export function widthOf(text: string, pixels = 13, weight = 400): number {
  ruler ??= document.createElement('canvas').getContext('2d');
  if (!ruler) return text.length * pixels;
  ruler.font = `${weight} ${pixels}px ${FONT_FAMILY}`;
  return Math.ceil(ruler.measureText(text).width);
}

export function clipped(text: string, most = 32): string {
  const characters = Array.from(text);
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

function curveThrough(points: Point[], isVertical: boolean): string {
  const steps = points.map(({ x, y }, index) => {
    const last = points[index - 1];
    if (!last) return `M${x},${y}`;
    const [midX, midY] = [(last.x + x) / 2, (last.y + y) / 2];
    return isVertical
      ? `C${last.x},${midY} ${x},${midY} ${x},${y}`
      : `C${midX},${last.y} ${midX},${y} ${x},${y}`;
  });
  return steps.join('');
}

export function layOut(
  boxes: Box[],
  arrows: Arrow[],
  frames: { key: string; frame?: string }[],
  isVertical: boolean,
): Layout {
  const graph = new Graph({ compound: true });
  graph.setGraph({
    rankdir: isVertical ? 'TB' : 'LR',
    nodesep: 20,
    edgesep: frames.length > 0 ? 18 : 12,
    ranksep: isVertical ? 34 : frames.length > 0 ? 36 : 48,
    marginx: 24,
    marginy: 24,
  });
  for (const { key } of frames) graph.setNode(key, {});
  for (const { key, width, height, tail = { width: 0, height: 0 } } of boxes) {
    // Side by side, as much room above as below keeps the boxes of a chain in line.
    const room = height + tail.height * (isVertical ? 1 : 2);
    graph.setNode(key, { width: Math.max(width, tail.width), height: room });
  }
  for (const { key, frame } of [...frames, ...boxes]) {
    if (frame !== undefined) graph.setParent(key, frame);
  }
  for (const { from, to } of arrows) graph.setEdge(from, to, {});
  if (boxes.length > 0) layout(graph);

  const boxOf = new Map(boxes.map((box) => [box.key, box]));
  const tailOf = (key: string): number => (isVertical ? (boxOf.get(key)?.tail?.height ?? 0) : 0);
  const rectOf = (key: string): Rect => {
    const room = graph.node(key) as Rect;
    const { width, height } = boxOf.get(key) ?? room;
    return { x: room.x, y: room.y - tailOf(key) / 2, width, height };
  };
  const bendsOf = ({ from, to }: Arrow): Point[] =>
    (graph.edge(from, to) as { points: Point[] }).points.slice(2, -2);
  const ends = arrows.flatMap((arrow) => [
    { key: arrow.from, other: arrow.to, next: bendsOf(arrow)[0] ?? rectOf(arrow.to) },
    { key: arrow.to, other: arrow.from, next: bendsOf(arrow).at(-1) ?? rectOf(arrow.from) },
  ]);
  const [along, across] = isVertical ? (['y', 'x'] as const) : (['x', 'y'] as const);
  // Lines that meet one side of a box each get a port, or their arrowheads could not be told apart.
  const portOf = (key: string, other: string): Point => {
    const rect = rectOf(key);
    const own = ends.filter((end) => end.key === key);
    const sideOf = (end: (typeof ends)[number] | undefined): number =>
      end && end.next[along] > rect[along] ? 1 : -1;
    const side = sideOf(own.find((end) => end.other === other));
    const sharing = own
      .filter((end) => sideOf(end) === side)
      .sort((a, b) => a.next[across] - b.next[across]);
    const [length, breadth] = isVertical ? [rect.height, rect.width] : [rect.width, rect.height];
    const pitch = Math.min(isVertical ? 24 : 16, (breadth * 0.7) / sharing.length);
    const rank = sharing.findIndex((end) => end.other === other) - (sharing.length - 1) / 2;
    const port = { x: rect.x, y: rect.y };
    port[along] += (side * length) / 2 + (side > 0 ? tailOf(key) : 0);
    port[across] += rank * pitch;
    return port;
  };
  const pathOf = (arrow: Arrow): string =>
    curveThrough(
      [portOf(arrow.from, arrow.to), ...bendsOf(arrow), portOf(arrow.to, arrow.from)],
      isVertical,
    );
  const { width = 0, height = 0 } = graph.graph() as Partial<Size>;
  return { width, height, rectOf, pathOf };
}
