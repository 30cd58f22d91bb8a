import type { VNode } from 'preact';
import { type Shape, outlineOf } from './figures';

const SHAPES: [Shape, string][] = [
  ['specific', 'one object'],
  ['typed', 'any of a type'],
  ['untyped', 'any object'],
  ['link', 'link'],
  ['path', 'path'],
  ['condition', 'condition'],
  ['column', 'column'],
  ['total', 'aggregate'],
  ['top', 'top k'],
  ['note', 'other clause'],
];

const FRAMES: [string, string][] = [
  ['absent', 'must not match'],
  ['optional', 'optional'],
  ['count', 'count of branches'],
];

const SIZE = { width: 30, height: 16 };

function Entry({ meaning, children }: { meaning: string; children: VNode }): VNode {
  return (
    <li>
      <svg viewBox="-17 -10 34 20" aria-hidden="true">
        {children}
      </svg>
      {meaning}
    </li>
  );
}

export function Legend(): VNode {
  const sample = (shape: Shape, look = ''): VNode => (
    <g class={`shape ${shape} ${look}`}>
      <path class="outline" d={outlineOf(shape, SIZE)} />
    </g>
  );
  return (
    <ul class="legend" aria-label="Legend">
      {SHAPES.map(([shape, meaning]) => (
        <Entry meaning={meaning}>{sample(shape)}</Entry>
      ))}
      {FRAMES.map(([role, meaning]) => (
        <Entry meaning={meaning}>
          <g class={`frame ${role}`}>
            <rect class="area" x="-15" y="-8" {...SIZE} rx="4" />
          </g>
        </Entry>
      ))}
      <Entry meaning="filled: in the result">{sample('typed', 'shown')}</Entry>
    </ul>
  );
}
