// The members of a saved query, kept current from its events.
import { EventSourceParserStream } from 'eventsource-parser/stream';
import { ApiError, type Failure, send } from '../api/client';
import { type JsonObject, parseJson } from '../api/json';

interface Member {
  id: string;
  rows: JsonObject[];
}

export type Movement = 'entered' | 'changed' | 'left';

export interface Watched {
  /** Those that have moved last come first, and those that have left stay a while. */
  members: (Member & { movement?: Movement })[];
  log: { id: string; movement: Movement; at: Date; number: number }[];
}

const MOST_REMEMBERED = 50;

export const pathOfSaved = (name: string): string => `/saved/${encodeURIComponent(name)}`;

interface Change {
  entered: Member[];
  changed: Member[];
  left: string[];
}

function afterChange({ members, log }: Watched, change: Change): Watched {
  const left = new Set(change.left);
  const marked = (movement: Movement, some: Member[]): (Member & { movement: Movement })[] =>
    some.map((member) => ({ ...member, movement }));
  const moved = [
    ...marked('entered', change.entered),
    ...marked('changed', change.changed),
    ...marked(
      'left',
      members.filter(({ id }) => left.has(id)),
    ),
  ];
  const ids = new Set(moved.map(({ id }) => id));
  const newest = (log[0]?.number ?? 0) + moved.length;
  const entries = moved
    .slice(0, MOST_REMEMBERED)
    .map(({ id, movement }, index) => ({ id, movement, at: new Date(), number: newest - index }));
  return {
    members: [...moved, ...members.filter(({ id }) => !ids.has(id))].filter(
      ({ movement }, index) => movement !== 'left' || index < MOST_REMEMBERED,
    ),
    log: [...entries, ...log].slice(0, MOST_REMEMBERED),
  };
}

/** Ends only by throwing. EventSource is of no use here, since it cannot send the token. */
export async function watch(
  name: string,
  signal: AbortSignal,
  show: (watched: Watched) => void,
): Promise<never> {
  const { body } = await send('GET', `${pathOfSaved(name)}/events`, { signal });
  const events = body
    ?.pipeThrough(new TextDecoderStream())
    .pipeThrough(new EventSourceParserStream())
    .getReader();
  let watched: Watched = { members: [], log: [] };
  for (;;) {
    const message = (await events?.read().catch(() => undefined))?.value;
    if (!message) throw new Error('the connection to the server is lost');
    const data: unknown = parseJson(message.data);
    if (message.event === 'end') throw new ApiError((data as { error: Failure }).error);
    watched =
      message.event === 'members'
        ? { members: data as Member[], log: [] }
        : afterChange(watched, data as Change);
    show(watched);
  }
}
