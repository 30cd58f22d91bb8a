import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { VNode } from 'preact';
import { useCallback, useMemo } from 'preact/hooks';
import { labelOf } from '../api/labels';
import { shortName } from '../api/schema';
import { type Point, type Size, clipped } from '../diagram/layout';
import { ARROWHEAD, Viewport } from '../diagram/viewport';
import { href } from '../shell/route';
import { useLoad } from '../widgets/hooks';
import type { ResultGraph, ResultNode } from './result_graph';

const RADIUS = 9;
const MOST_NODES = 600;
const MOST_LABELLED_LINKS = 40;
const HUES = ['blue', 'amber', 'green', 'violet', 'pink', 'teal'];

type Placed = ResultNode & Point;

interface Picture extends Size {
  nodes: Placed[];
  links: { source: Placed; target: Placed; property: string }[];
}

function arrange(graph: ResultGraph): Picture {
  // The simulation gives a start to each whose position is not a number.
  const nodes = graph.nodes.slice(0, MOST_NODES).map((node) => ({ ...node, x: NaN, y: NaN }));
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const links = graph.links.flatMap(({ from, to, property }) => {
    const [source, target] = [byId.get(from), byId.get(to)];
    return source && target ? [{ source, target, property }] : [];
  });
  forceSimulation(nodes)
    .force('links', forceLink(links).distance(130))
    .force('apart', forceManyBody().strength(-260))
    .force('labels', forceCollide(46))
    .force('x', forceX().strength(0.03))
    .force('y', forceY().strength(0.1))
    .stop()
    .tick(250);
  const left = Math.min(...nodes.map(({ x }) => x)) - 90;
  const top = Math.min(...nodes.map(({ y }) => y)) - 36;
  for (const node of nodes) Object.assign(node, { x: node.x - left, y: node.y - top });
  const width = Math.max(...nodes.map(({ x }) => x)) + 90;
  return { nodes, links, width, height: Math.max(...nodes.map(({ y }) => y)) + 60 };
}

function pathOf(source: Point, target: Point): string {
  const [dx, dy] = [target.x - source.x, target.y - source.y];
  if (source === target) return `M${source.x},${source.y} c-40,-45 40,-45 6,-${RADIUS}`;
  const share = 1 - (RADIUS + 2) / Math.hypot(dx, dy);
  return `M${source.x},${source.y} l${dx * share},${dy * share}`;
}

function Node({ node, hue }: { node: Placed; hue: string }): VNode {
  const { id, name, tags, x, y } = node;
  const label = useLoad(useCallback(async () => name ?? (await labelOf(id))?.name, [id, name]));
  return (
    <a href={href('object', { id })} class={`dot ${hue}`}>
      <title>{id}</title>
      <circle cx={x} cy={y} r={RADIUS} />
      <text x={x} y={y + 22}>
        {clipped(name ?? label.value ?? id, 22)}
      </text>
      <text class="tags" x={x} y={y + 36}>
        {clipped(tags.map(shortName).join(', '), 22)}
      </text>
    </a>
  );
}

export function GraphPicture({ graph }: { graph: ResultGraph }): VNode {
  const { nodes, links, width, height } = useMemo(() => arrange(graph), [graph]);
  if (nodes.length === 0) {
    return <p class="empty">The result holds no objects. Return nodes, or ask for ids.</p>;
  }
  const tags = [...new Set(nodes.flatMap((node) => node.tags))];
  const hueOf = (node: Placed): string =>
    HUES[tags.indexOf(node.tags[0] ?? '') % HUES.length] ?? 'grey';
  return (
    <>
      {graph.nodes.length > MOST_NODES && <p class="muted">Only {MOST_NODES} nodes are drawn.</p>}
      <Viewport label="Result graph" width={width} height={height}>
        {links.map(({ source, target, property }) => (
          <g>
            <path class="line faint" d={pathOf(source, target)} marker-end={ARROWHEAD}>
              <title>{property}</title>
            </path>
            {links.length <= MOST_LABELLED_LINKS && (
              <text class="on-line" x={(source.x + target.x) / 2} y={(source.y + target.y) / 2}>
                {clipped(shortName(property), 16)}
              </text>
            )}
          </g>
        ))}
        {nodes.map((node) => (
          <Node key={node.id} node={node} hue={hueOf(node)} />
        ))}
      </Viewport>
    </>
  );
}
