// A drawing that fits its room, and can be panned and zoomed.
import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import type { ComponentChildren, RefObject, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Size } from './layout';

interface Props extends Size {
  label: string;
  /** Receives the group that holds the children, in their coordinates. */
  content?: RefObject<SVGGElement | null>;
  onBackgroundClick?: () => void;
  children: ComponentChildren;
}

/** The plain wheel is left to scroll the page. */
function isGesture(event: MouseEvent): boolean {
  if (event.type === 'wheel') return event.ctrlKey;
  return !event.button && !(event.target as Element).closest('.handle');
}

export function Viewport(props: Props): VNode {
  const { width, height, content } = props;
  const frame = useRef<HTMLDivElement>(null);
  const svg = useRef<SVGSVGElement>(null);
  const [transform, setTransform] = useState(zoomIdentity);
  const [fits, setFits] = useState(0);
  const [behaviour] = useState(() =>
    zoom<SVGSVGElement, unknown>()
      .scaleExtent([0.05, 4])
      .clickDistance(4)
      .filter(isGesture)
      .on('zoom', (event: D3ZoomEvent<SVGSVGElement, unknown>) => setTransform(event.transform)),
  );
  useLayoutEffect(() => {
    const [room, element] = [frame.current, svg.current];
    if (!room || !element) return undefined;
    const selection = select(element).call(behaviour).on('dblclick.zoom', null);
    const fit = (): void => {
      const { clientWidth, clientHeight } = room;
      const scale = Math.min(1.1, clientWidth / (width || 1), clientHeight / (height || 1));
      const [x, y] = [(clientWidth - width * scale) / 2, (clientHeight - height * scale) / 2];
      behaviour.transform(selection, zoomIdentity.translate(x, y).scale(scale || 1));
    };
    fit();
    const observer = new ResizeObserver(fit);
    observer.observe(room);
    return () => observer.disconnect();
  }, [behaviour, width, height, fits]);
  const scaleBy = (factor: number): void => {
    if (svg.current) behaviour.scaleBy(select(svg.current), factor);
  };
  return (
    <div class="viewport" ref={frame} style={{ '--content-height': `${height}px` }}>
      <svg
        ref={svg}
        role="group"
        aria-label={props.label}
        onClick={(event) => event.target === event.currentTarget && props.onBackgroundClick?.()}
      >
        <g ref={content} transform={transform.toString()}>
          <marker
            id="arrowhead"
            viewBox="0 0 10 10"
            refX="9"
            refY="5"
            markerWidth="10"
            markerHeight="10"
            markerUnits="userSpaceOnUse"
            orient="auto-start-reverse"
          >
            <path class="arrowhead" d="M0,1 10,5 0,9z" />
          </marker>
          {props.children}
        </g>
      </svg>
      <div class="segments zoom">
        <button aria-label="Zoom out" onClick={() => scaleBy(1 / 1.4)}>
          −
        </button>
        <button onClick={() => setFits(fits + 1)}>Fit</button>
        <button aria-label="Zoom in" onClick={() => scaleBy(1.4)}>
          +
        </button>
      </div>
    </div>
  );
}

export const ARROWHEAD = 'url(#arrowhead)';
