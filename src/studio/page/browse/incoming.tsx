import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import { call } from '../api/client';
import { shortName } from '../api/schema';
import { useFirst } from '../widgets/controls';
import { Loaded } from '../widgets/feedback';
import { useLoad } from '../widgets/hooks';
import { ObjectLink } from '../widgets/value';

const INCOMING = `
  MATCH (source)-[link]->({@id: $id})
  WITH type(link) AS property, count(*) AS links, collect(source)[..1000] AS sources
  RETURN property, links, [source IN sources | source.@id] AS ids ORDER BY property`;

interface Group {
  property: string;
  links: number;
  ids: string[];
}

function Sources({
  group: { property, links, ids },
  target,
}: {
  group: Group;
  target: string;
}): VNode {
  const [first, more] = useFirst(ids, 10);
  return (
    <div role="group" aria-label={`From ${shortName(property)}`}>
      <dt title={property}>
        ← {shortName(property)} <span class="chip plain">{links.toLocaleString('en')}</span>
      </dt>
      <dd>
        {first.map((id) => (
          <div>
            <ObjectLink id={id} seenFrom={target} />
          </div>
        ))}
        {more ?? (links > ids.length && <small>The rest are not listed.</small>)}
      </dd>
    </div>
  );
}

export function Incoming({ id }: { id: string }): VNode {
  const load = useLoad(
    useCallback(
      (signal) => call<Group[]>('match', { query: INCOMING, params: { id } }, signal),
      [id],
    ),
  );
  return (
    <section class="card" aria-label="Incoming links">
      <h2>Incoming links</h2>
      <Loaded load={load}>
        {(groups) =>
          groups.length === 0 ? (
            <p class="muted">Nothing links here.</p>
          ) : (
            <dl>
              {groups.map((group) => (
                <Sources key={group.property} group={group} target={id} />
              ))}
            </dl>
          )
        }
      </Loaded>
    </section>
  );
}
