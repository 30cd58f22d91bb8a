import type { TargetedEvent } from 'preact';
import { useCallback, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Failure, failureOf } from '../api/client';

export interface Load<T> {
  /** The last that has come. It stays while a newer one loads. */
  value?: T;
  failure?: Failure;
  isLoading: boolean;
  reload: () => void;
}

/** Fetches whenever `fetcher` changes. What is overtaken is aborted, which cancels its query. */
export function useLoad<T>(fetcher: (signal: AbortSignal) => Promise<T>, delayMs = 0): Load<T> {
  const [round, setRound] = useState(0);
  const [outcome, setOutcome] = useState<{
    fetcher?: typeof fetcher;
    round?: number;
    value?: T;
    failure?: Failure;
  }>({});
  useLayoutEffect(() => {
    const abort = new AbortController();
    const settle = (result: typeof outcome): void => {
      if (!abort.signal.aborted) setOutcome({ ...result, fetcher, round });
    };
    const timer = setTimeout(() => {
      fetcher(abort.signal).then(
        (value) => settle({ value }),
        (error: unknown) => settle({ failure: failureOf(error) }),
      );
    }, delayMs);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [fetcher, round, delayMs]);
  const isLoading = outcome.fetcher !== fetcher || outcome.round !== round;
  const reload = useCallback(() => setRound((old) => old + 1), []);
  return {
    value: outcome.value,
    failure: isLoading ? undefined : outcome.failure,
    isLoading,
    reload,
  };
}

/** How long typing must pause before the server is asked. */
export const TYPING_PAUSE_MS = 200;

export interface Action {
  /** Runs work that may throw or be asynchronous, and keeps its failure. */
  run: (work: () => unknown) => void;
  isBusy: boolean;
  failure?: Failure;
}

export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ isBusy: false });
  const run: Action['run'] = (work) => {
    setState({ isBusy: true });
    new Promise((resolve) => resolve(work())).then(
      () => setState({ isBusy: false }),
      (error: unknown) => setState({ isBusy: false, failure: failureOf(error) }),
    );
  };
  return { ...state, run };
}

/** For a listener that is set up once, and must see the props of the latest rendering. */
export function useLatest<T>(value: T): { readonly current: T } {
  const latest = useRef(value);
  latest.current = value;
  return latest;
}

export function useIsNarrow(): boolean {
  const [screen] = useState(() => matchMedia('(max-width: 800px)'));
  const [isNarrow, setIsNarrow] = useState(screen.matches);
  useLayoutEffect(() => {
    const follow = (): void => setIsNarrow(screen.matches);
    screen.addEventListener('change', follow);
    return () => screen.removeEventListener('change', follow);
  }, [screen]);
  return isNarrow;
}

/** Takes over the submission of a form. */
export function fieldsOf(event: TargetedEvent<HTMLFormElement>): Record<string, string> {
  event.preventDefault();
  return Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>;
}
