// The view and its arguments are in the fragment of the URL, so that links and history work.
import { useLayoutEffect, useState } from 'preact/hooks';

export type View = 'browse' | 'object' | 'type' | 'query' | 'draw' | 'live';

export function href(view: View, args: Record<string, string> = {}): string {
  const query = new URLSearchParams(args).toString();
  return `#/${view}${query && '?'}${query}`;
}

export function go(view: View, args?: Record<string, string>): void {
  location.hash = href(view, args);
}

const lastAddresses = new Map<View, string>();

/** Keeps the state of the current view through a reload, or a visit to another. */
export function remember(view: View, args: Record<string, string>): void {
  lastAddresses.set(view, href(view, args));
  if (!location.hash.startsWith(href(view))) return;
  try {
    history.replaceState(null, '', href(view, args));
  } catch {
    // Safari refuses this when it comes too often, as it may while the user types.
  }
}

export function lastAddressOf(view: View): string {
  return lastAddresses.get(view) ?? href(view);
}

export interface Route {
  view: string;
  args: URLSearchParams;
  /** Changes with each navigation. */
  visit: number;
}

export function useRoute(): Route {
  const [{ hash, visit }, setAddress] = useState({ hash: location.hash, visit: 0 });
  useLayoutEffect(() => {
    const follow = (): void => setAddress((old) => ({ hash: location.hash, visit: old.visit + 1 }));
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const [, view = 'browse', query] = /^#\/(\w+)\??(.*)$/.exec(hash) ?? [];
  return { view, args: new URLSearchParams(query), visit };
}
