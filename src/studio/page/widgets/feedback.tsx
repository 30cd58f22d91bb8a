import type { ComponentChildren, VNode } from 'preact';
import type { Report } from '../api/client';
import type { Load } from './hooks';

function Words({ message, detail, hint }: Report): VNode {
  return (
    <>
      <strong>{message}</strong>
      {detail && <span>{detail}</span>}
      {hint && <span>Hint: {hint}</span>}
    </>
  );
}

export function Problem({ failure }: { failure: Report | undefined }): VNode | null {
  if (!failure) return null;
  return (
    <div class="report failure" role="alert">
      <Words {...failure} />
    </div>
  );
}

export function Notice({ report }: { report: Report }): VNode {
  return (
    <div class="report" role="status">
      <Words {...report} />
    </div>
  );
}

interface LoadedProps<T> {
  load: Load<T>;
  children: (value: T) => ComponentChildren;
}

export function Loaded<T>({ load, children }: LoadedProps<T>): VNode {
  if (load.failure) return <Problem failure={load.failure} />;
  if (load.value === undefined) return <p class="empty waiting">Loading…</p>;
  return <>{children(load.value)}</>;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
