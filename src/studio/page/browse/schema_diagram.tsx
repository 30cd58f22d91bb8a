// Each kind of object as a box with its values, and each property that links two as an arrow.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import {
  type Place,
  type Schema,
  placeOfType,
  shortName,
  sourceOf,
  targetOf,
  typeAt,
  uniqueBy,
} from '../api/schema';
import { type Box, type Layout, type Rect, clipped, layOut, widthOf } from '../diagram/layout';
import { ARROWHEAD, Viewport } from '../diagram/viewport';
import { useStudio } from '../shell/context';
import { href } from '../shell/route';
import { useIsNarrow } from '../widgets/hooks';

const MOST_BOXES = 30;
const MOST_ROWS = 14;
const HEAD_HEIGHT = 32;
const ROW_HEIGHT = 20;

interface KindBox extends Box {
  title: string;
  type?: string;
  rows: [name: string, holds: string][];
}

interface LinkBox extends Box {
  title: string;
  /** In the order of the layout, which keeps every arrow from turning back. */
  from: Place;
  to: Place;
  pointsBack: boolean;
}

function spelled(schema: Schema, property: string): string {
  return clipped(shortName(property), 24) + (schema.isCollection(property) ? ' [ ]' : '');
}

function boxOf(schema: Schema, place: Place): KindBox {
  const type = typeAt(place);
  const title = clipped(type === undefined ? 'no type' : shortName(type), 24);
  // A link from a kind to itself reads better as a row than as a loop.
  const uses = schema
    .usesOn([place])
    .filter((use) => use.holds !== 'object' || targetOf(use) === place);
  const all = uniqueBy(uses, (use) => use.property).map(({ property, holds }): [string, string] => [
    spelled(schema, property),
    holds === 'object' ? `→ ${title}` : holds,
  ]);
  const rows =
    all.length > MOST_ROWS + 1
      ? [...all.slice(0, MOST_ROWS), [`${all.length - MOST_ROWS} more`, ''] as [string, string]]
      : all;
  const width =
    Math.max(widthOf(title, 14, 600), ...rows.map((row) => widthOf(row.join('    '), 12))) + 32;
  const height = HEAD_HEIGHT + rows.length * ROW_HEIGHT + (rows.length > 0 ? 10 : 0);
  return { key: place, title, type, rows, width, height };
}

function arrange(
  schema: Schema,
  isVertical: boolean,
): { kinds: KindBox[]; links: LinkBox[]; layout: Layout; omitted: number } {
  const uses = schema.usesOn(undefined);
  // What has no type is drawn apart only if nothing leads to it.
  const isReached = (property: string): boolean =>
    uses.some((use) => use.property === property && use.via !== undefined);
  const drawn = uses.filter((use) => sourceOf(use) !== 'untyped' || !isReached(use.property));
  const linkUses = drawn.filter((use) => use.holds === 'object' && sourceOf(use) !== targetOf(use));
  const places = [
    ...new Set([
      ...schema.types.map(({ type }) => placeOfType(type)),
      ...drawn.map(sourceOf),
      ...linkUses.map(targetOf),
    ]),
  ];
  const inflowOf = (place: Place): number =>
    linkUses.reduce(
      (sum, use) => sum + Number(targetOf(use) === place) - Number(sourceOf(use) === place),
      0,
    );
  const kept = places.slice(0, MOST_BOXES).sort((a, b) => inflowOf(a) - inflowOf(b));
  const links = linkUses
    .filter((use) => kept.includes(sourceOf(use)) && kept.includes(targetOf(use)))
    .map((use, index): LinkBox => {
      const title = spelled(schema, use.property);
      const [source, target] = [sourceOf(use), targetOf(use)];
      const pointsBack = kept.indexOf(source) > kept.indexOf(target);
      return {
        key: `link${index}`,
        title,
        from: pointsBack ? target : source,
        to: pointsBack ? source : target,
        pointsBack,
        width: widthOf(title, 12, 600) + 20,
        height: 24,
      };
    });
  const kinds = kept.map((place) => boxOf(schema, place));
  const arrows = links.flatMap(({ key, from, to }) => [
    { from, to: key },
    { from: key, to },
  ]);
  return {
    kinds,
    links,
    layout: layOut([...kinds, ...links], arrows, [], isVertical),
    omitted: places.length - kept.length,
  };
}

function Kind({ box, rect }: { box: KindBox; rect: Rect }): VNode {
  const { title, type, rows, width, height } = box;
  const picture = (
    <g
      class={type === undefined ? 'kind untyped' : 'kind'}
      transform={`translate(${rect.x - width / 2} ${rect.y - height / 2})`}
    >
      <rect width={width} height={height} rx="8" />
      {rows.length > 0 && <path d={`M0,${HEAD_HEIGHT}H${width}`} />}
      <text class="title" x={width / 2} y={HEAD_HEIGHT / 2}>
        {title}
      </text>
      {rows.map(([name, holds], index) => (
        <g transform={`translate(0 ${HEAD_HEIGHT + 5 + ROW_HEIGHT * (index + 0.5)})`}>
          <text class="name" x="12">
            {name}
          </text>
          <text class="holds" x={width - 12}>
            {holds}
          </text>
        </g>
      ))}
    </g>
  );
  return type === undefined ? picture : <a href={href('type', { name: type })}>{picture}</a>;
}

export function SchemaDiagram(): VNode {
  const { schema } = useStudio();
  const isNarrow = useIsNarrow();
  const { kinds, links, layout, omitted } = useMemo(
    () => arrange(schema, isNarrow),
    [schema, isNarrow],
  );
  return (
    <>
      <Viewport label="Schema" width={layout.width} height={layout.height}>
        {links.map(({ key, from, to, pointsBack, title, width, height }) => {
          const { x, y } = layout.rectOf(key);
          return (
            <g class="shape link">
              <path
                class="line"
                d={layout.pathOf({ from, to: key })}
                marker-start={pointsBack ? ARROWHEAD : undefined}
              />
              <path
                class="line"
                d={layout.pathOf({ from: key, to })}
                marker-end={pointsBack ? undefined : ARROWHEAD}
              />
              <rect
                class="outline"
                x={x - width / 2}
                y={y - height / 2}
                width={width}
                height={height}
                rx={height / 2}
              />
              <text x={x} y={y}>
                {title}
              </text>
            </g>
          );
        })}
        {kinds.map((box) => (
          <Kind box={box} rect={layout.rectOf(box.key)} />
        ))}
      </Viewport>
      {omitted > 0 && <p class="muted">{omitted} rarer kinds of object are left out.</p>}
    </>
  );
}
