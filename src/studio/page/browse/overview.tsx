import type { VNode } from 'preact';
import { shortName } from '../api/schema';
import { useStudio } from '../shell/context';
import { href } from '../shell/route';
import { useFirst } from '../widgets/controls';
import { SchemaDiagram } from './schema_diagram';

export function Overview(): VNode {
  const { schema } = useStudio();
  const [types, moreTypes] = useFirst(schema.types, 30);
  if (schema.uses.length + types.length === 0) {
    return <p class="empty">The graph is empty. Fill it with triad import, or with triad.add.</p>;
  }
  return (
    <div class="with-menu">
      <nav class="card menu" aria-label="Types">
        <h2>Types</h2>
        {types.map(({ type, instances }) => (
          <a href={href('type', { name: type })} title={type}>
            <span>{shortName(type)}</span> <small>{instances.toLocaleString('en')}</small>
          </a>
        ))}
        {moreTypes}
        {types.length === 0 && <p class="muted">No object has one.</p>}
      </nav>
      <section class="card">
        <div class="toolbar">
          <h2 class="summary">Schema</h2>
          <small>Declared, or seen in a sample. [ ] marks a collection.</small>
        </div>
        <SchemaDiagram />
      </section>
    </div>
  );
}
