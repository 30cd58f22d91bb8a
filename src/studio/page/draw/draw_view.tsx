import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { exportSvg } from '../diagram/export_svg';
import { Editor } from '../query/editor';
import { Results, useRunner } from '../query/results';
import { href, remember } from '../shell/route';
import { download } from '../widgets/controls';
import { Problem } from '../widgets/feedback';
import { useIsNarrow } from '../widgets/hooks';
import { Canvas, sceneOf } from './canvas';
import { type Drawing, EMPTY, type Key } from './drawing';
import { Legend } from './legend';
import { Inspector, type Selection } from './panels/inspector';
import { useSketch } from './use_sketch';

export function DrawView({ initialText }: { initialText: string }): VNode {
  const sketch = useSketch(initialText);
  const { drawing, text, stale } = sketch;
  const [selection, setSelection] = useState<Selection>({});
  const runner = useRunner();
  const isNarrow = useIsNarrow();
  const scene = useMemo(() => sceneOf(drawing, isNarrow), [drawing, isNarrow]);
  const content = useRef<SVGGElement>(null);
  useLayoutEffect(() => remember('draw', text ? { q: text } : {}), [text]);

  const edit = (changed: Drawing, select?: Key): void => {
    sketch.draw(changed);
    if (select !== undefined) setSelection({ key: select });
  };
  const type = (changed: string): void => {
    sketch.type(changed);
    setSelection({});
  };
  const canRun = text.trim() !== '' && stale !== 'text';
  const run = (): void => runner.run(canRun ? { language: 'pattern', query: text } : undefined);
  const isEmpty = scene.figures.length === 0;
  const save = (): void => {
    if (content.current) download(exportSvg(content.current, scene.layout), 'pattern.svg');
  };
  return (
    <>
      {/* An edit of a picture that lags behind the text would overwrite what was typed. */}
      <div class="studio" inert={stale === 'drawing'} aria-busy={stale !== undefined}>
        <section class="card board">
          <div class="toolbar">
            <button onClick={() => setSelection({})}>Place a node</button>
            <button disabled={!sketch.undo} onClick={sketch.undo}>
              Undo
            </button>
            <button disabled={isEmpty} onClick={() => edit(EMPTY, NaN)}>
              Clear
            </button>
            <span class="summary" />
            <button disabled={isEmpty} onClick={save}>
              Export SVG
            </button>
          </div>
          {isEmpty ? (
            <p class="empty viewport">Place a node, or type a pattern below.</p>
          ) : (
            <Canvas
              scene={scene}
              content={content}
              selected={selection.key}
              onSelect={(key) => setSelection({ key })}
              onPull={(key, target) => setSelection({ key, pull: { target } })}
            />
          )}
          <Legend />
        </section>
        <aside class="card inspector" aria-label="Inspector">
          <Inspector
            key={JSON.stringify(selection)}
            drawing={drawing}
            edit={edit}
            selection={selection}
          />
        </aside>
      </div>
      <section class="card beside">
        <Editor
          text={text}
          language="pattern"
          failure={(stale === 'drawing' ? sketch.failure : undefined) ?? runner.failureIn(text)}
          onChange={type}
          onRun={run}
        />
        <div class="toolbar">
          {canRun && (
            <a class="button" href={href('live', { q: text })}>
              Watch
            </a>
          )}
          <button class="primary" disabled={!canRun} onClick={run}>
            Run
          </button>
        </div>
        <Problem failure={sketch.failure} />
      </section>
      <Results runner={runner} />
    </>
  );
}
