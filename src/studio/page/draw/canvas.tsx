// The picture of a drawing, in which elements are selected and links are pulled.
import type { RefObject, TargetedPointerEvent, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Layout, type Point, type Rect, clipped, layOut, widthOf } from '../diagram/layout';
import { ARROWHEAD, Viewport } from '../diagram/viewport';
import { type Drawing, type Frame, type Key, ROOT, all, elementsOf } from './drawing';
import {
  type Figure,
  type Line,
  MOST_TITLE_CHARACTERS,
  TAG_PITCH,
  figureOf,
  linesOf,
  outlineOf,
} from './figures';
import { describeFrame } from './wording';

export interface Scene {
  figures: Figure[];
  frames: Frame[];
  lines: Line[];
  layout: Layout;
}

const arrowOf = ({ from, to }: Line): { from: string; to: string } => ({
  from: `${from}`,
  to: `${to}`,
});

export function sceneOf(drawing: Drawing, isVertical: boolean): Scene {
  const elements = elementsOf(drawing);
  const figures = elements.flatMap((each) =>
    each.kind === 'frame' ? [] : figureOf(drawing, each),
  );
  const frames = all(drawing, 'frame');
  const lines = elements.flatMap((each) => linesOf(drawing, each));
  const place = ({ key, frame }: Figure | Frame): { key: string; frame?: string } => ({
    key: `${key}`,
    frame: frame === ROOT ? undefined : `${frame}`,
  });
  const boxes = figures.map((figure) => {
    const { width, height, tags } = figure;
    const tail = {
      width: Math.max(0, ...tags.map((tag) => tag.width)),
      height: tags.length * TAG_PITCH,
    };
    return { ...place(figure), width, height, tail };
  });
  const layout = layOut(boxes, lines.map(arrowOf), frames.map(place), isVertical);
  return { figures, frames, lines, layout };
}

/** Makes a part of the picture a button, for the keyboard too. */
function pressable(label: string, onPress: () => void): object {
  return {
    role: 'button',
    tabindex: 0,
    'aria-label': label,
    onClick: onPress,
    onKeyDown: ({ key }: KeyboardEvent) => (key === 'Enter' || key === ' ') && onPress(),
  };
}

interface ItemProps {
  rect: Rect;
  isSelected: boolean;
  onSelect: () => void;
}

function FrameItem({ frame, rect, isSelected, onSelect }: ItemProps & { frame: Frame }): VNode {
  const title = describeFrame(frame);
  const width = widthOf(title, 11, 600) + 16;
  return (
    <g
      class={`frame ${frame.role}`}
      transform={`translate(${rect.x - rect.width / 2} ${rect.y - rect.height / 2})`}
    >
      <rect class="area" width={rect.width} height={rect.height} rx="12" />
      {frame.role !== 'branch' && (
        <g {...pressable(`frame ${title}`, onSelect)} aria-pressed={isSelected}>
          <rect class="halo" x="7" y="-12" width={width + 6} height="24" rx="8" />
          <rect class="badge" x="10" y="-9" width={width} height="18" rx="5" />
          <text x={10 + width / 2}>{title}</text>
        </g>
      )}
    </g>
  );
}

function FigureItem({ figure, rect, isSelected, onSelect }: ItemProps & { figure: Figure }): VNode {
  const { shape, title, caption, tags, height } = figure;
  const outline = outlineOf(shape, figure);
  return (
    <g class="figure" transform={`translate(${rect.x} ${rect.y})`}>
      <g
        class={`shape ${shape} ${figure.isShown ? 'shown' : ''}`}
        aria-pressed={isSelected}
        {...pressable([shape, title, caption].filter(Boolean).join(' '), onSelect)}
      >
        <title>{title}</title>
        <path class="halo" d={outline} />
        <path class="outline" d={outline} />
        <text y={caption ? -7 : 0}>{clipped(title, MOST_TITLE_CHARACTERS)}</text>
        {caption && (
          <text class="caption" y="10">
            {clipped(caption, MOST_TITLE_CHARACTERS)}
          </text>
        )}
      </g>
      {tags.map((tag, index) => (
        <g
          class={`shape tag ${tag.shape}`}
          transform={`translate(0 ${height / 2 + 2 + TAG_PITCH * (index + 0.5)})`}
          onClick={onSelect}
        >
          <title>{tag.text}</title>
          <path class="outline" d={outlineOf(tag.shape, tag)} />
          <text x={tag.shape === 'condition' ? 2 : 0}>{clipped(tag.text)}</text>
        </g>
      ))}
    </g>
  );
}

interface Props {
  scene: Scene;
  content: RefObject<SVGGElement | null>;
  selected?: Key;
  onSelect: (key: Key | undefined) => void;
  /** `target` is the node on which the link was let go, if any. */
  onPull: (source: Key, target?: Key) => void;
}

export function Canvas({ scene, content, selected, onSelect, onPull }: Props): VNode {
  const { figures, frames, lines, layout } = scene;
  const [band, setBand] = useState<{ from: Point; to: Point }>();
  const rectOf = (key: Key): Rect => layout.rectOf(`${key}`);
  const itemProps = (key: Key): ItemProps => ({
    rect: rectOf(key),
    isSelected: key === selected,
    onSelect: () => onSelect(key),
  });
  const nodes = figures.filter(({ shape }) => ['specific', 'typed', 'untyped'].includes(shape));
  const pointOf = ({ clientX, clientY }: MouseEvent): Point =>
    new DOMPoint(clientX, clientY).matrixTransform(content.current?.getScreenCTM()?.inverse());
  const letGo = (source: Key, event: MouseEvent): void => {
    const { x, y } = pointOf(event);
    const target = nodes.find(({ key }) => {
      const rect = rectOf(key);
      return (
        key !== source &&
        Math.abs(x - rect.x) < rect.width / 2 &&
        Math.abs(y - rect.y) < rect.height / 2
      );
    });
    setBand(undefined);
    onPull(source, target?.key);
  };
  return (
    <Viewport
      label="Pattern"
      width={layout.width}
      height={layout.height}
      content={content}
      onBackgroundClick={() => onSelect(undefined)}
    >
      {frames.map((frame) => (
        <FrameItem key={frame.key} frame={frame} {...itemProps(frame.key)} />
      ))}
      {lines.map((line) => (
        <path
          class={`line ${line.look}`}
          d={layout.pathOf(arrowOf(line))}
          marker-start={line.head === 'start' ? ARROWHEAD : undefined}
          marker-end={line.head === 'end' ? ARROWHEAD : undefined}
        />
      ))}
      {figures.map((figure) => (
        <FigureItem key={figure.key} figure={figure} {...itemProps(figure.key)} />
      ))}
      {band && (
        <path class="line band" d={`M${band.from.x},${band.from.y} ${band.to.x},${band.to.y}`} />
      )}
      {nodes.map(({ key, title, caption, shape, width, height }) => {
        const inset = shape === 'untyped' ? 0.39 : 0.48;
        const from = { x: rectOf(key).x + width * inset, y: rectOf(key).y - height * inset };
        return (
          <g
            key={key}
            class="handle"
            transform={`translate(${from.x} ${from.y})`}
            {...pressable(`Pull from ${caption ?? title}`, () => onPull(key))}
            onClick={(event) => letGo(key, event)}
            onPointerDown={(event: TargetedPointerEvent<SVGGElement>) => {
              event.currentTarget.setPointerCapture(event.pointerId);
              setBand({ from, to: from });
            }}
            onPointerMove={(event) => band && setBand({ from, to: pointOf(event) })}
            onPointerCancel={() => setBand(undefined)}
            onPointerUp={(event) => letGo(key, event)}
          >
            <title>Pull a link or a path</title>
            <circle r="9" />
            <path d="M-4,0h8M0,-4v8" />
          </g>
        );
      })}
    </Viewport>
  );
}
