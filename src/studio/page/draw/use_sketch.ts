// A drawing and its text. The one that was changed last leads, and the server derives the other.
import { useCallback, useState } from 'preact/hooks';
import type { Failure } from '../api/client';
import { format, parse } from '../api/syntax';
import { TYPING_PAUSE_MS, useLoad } from '../widgets/hooks';
import { type Drawing, EMPTY } from './drawing';
import { readTree } from './read_tree';
import { writeTree } from './write_tree';

interface Pair {
  drawing: Drawing;
  text: string;
}

/** The one of the pair that does not lead is as it was before the change. */
type Version = Pair & { leader: keyof Pair };

export interface Sketch extends Pair {
  /** The one that has yet to follow the other, or has failed to. */
  stale?: keyof Pair;
  failure?: Failure;
  draw: (drawing: Drawing) => void;
  type: (text: string) => void;
  undo?: () => void;
}

async function follow({ leader, drawing, text }: Version, signal: AbortSignal): Promise<Pair> {
  if (leader === 'drawing') {
    const tree = writeTree(drawing);
    return { drawing, text: tree ? await format(tree, signal) : '' };
  }
  return { text, drawing: text.trim() ? await readTree(await parse(text, signal), signal) : EMPTY };
}

export function useSketch(initialText: string): Sketch {
  const [version, setVersion] = useState<Version>({
    leader: 'text',
    text: initialText,
    drawing: EMPTY,
  });
  const [past, setPast] = useState<Version[]>([]);
  const load = useLoad(
    useCallback((signal) => follow(version, signal), [version]),
    version.leader === 'text' && version.text !== initialText ? TYPING_PAUSE_MS : 0,
  );
  const settled = load.isLoading ? undefined : load.value;
  const { drawing, text } = settled ?? version;
  const change = (next: Version): void => {
    const continuesTyping = next.leader === 'text' && version.leader === 'text' && past.length > 0;
    if (!continuesTyping) setPast([...past, { leader: version.leader, drawing, text }]);
    setVersion(next);
  };
  const previous = past.at(-1);
  const follower = version.leader === 'text' ? 'drawing' : 'text';
  return {
    drawing,
    text,
    stale: settled ? undefined : follower,
    failure: load.failure,
    draw: (changed) => change({ leader: 'drawing', drawing: changed, text }),
    type: (changed) => change({ leader: 'text', drawing, text: changed }),
    undo:
      previous &&
      (() => {
        setPast(past.slice(0, -1));
        setVersion(previous);
      }),
  };
}
