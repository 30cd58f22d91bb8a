import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';

interface ChoiceProps<T extends string> {
  label: string;
  value: T;
  /** Each value with its title. */
  options: (readonly [T, string])[];
  onChange: (value: T) => void;
}

export function Segments<T extends string>(props: ChoiceProps<T>): VNode {
  return (
    <div class="segments" role="group" aria-label={props.label}>
      {props.options.map(([value, title]) => (
        <button
          type="button"
          aria-pressed={value === props.value}
          onClick={() => props.onChange(value)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}

export function Select<T extends string>(props: ChoiceProps<T>): VNode {
  return (
    <select
      aria-label={props.label}
      value={props.value}
      onChange={(event) => props.onChange(event.currentTarget.value as T)}
    >
      {props.options.map(([value, title]) => (
        <option value={value}>{title}</option>
      ))}
    </select>
  );
}

interface StepperProps {
  label: string;
  value: number;
  min?: number;
  onChange: (value: number) => void;
}

/** A whole number that can be set without a keyboard. */
export function Stepper({ label, value, min = 0, onChange }: StepperProps): VNode {
  return (
    <span class="segments stepper">
      <button
        type="button"
        aria-label={`Decrease ${label}`}
        disabled={value <= min}
        onClick={() => onChange(value - 1)}
      >
        −
      </button>
      <input
        type="number"
        aria-label={label}
        min={min}
        value={value}
        onChange={({ currentTarget: input }) => {
          if (input.value !== '' && input.reportValidity()) onChange(input.valueAsNumber);
        }}
      />
      <button type="button" aria-label={`Increase ${label}`} onClick={() => onChange(value + 1)}>
        +
      </button>
    </span>
  );
}

interface CheckProps {
  checked: boolean;
  onChange: (checked: boolean) => void;
  children: ComponentChildren;
}

export function Check({ checked, onChange, children }: CheckProps): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={checked}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {children}
    </label>
  );
}

export function RemoveButton({ what, onClick }: { what: string; onClick: () => void }): VNode {
  return (
    <button
      type="button"
      class="icon"
      aria-label={`Remove ${what}`}
      title="Remove"
      onClick={onClick}
    >
      ×
    </button>
  );
}

/** The first of many items, and a button for more. */
export function useFirst<T>(items: T[], step: number): [T[], VNode | null] {
  const [count, setCount] = useState(step);
  const left = items.length - count;
  const more = (
    <button type="button" class="link" onClick={() => setCount(count + Math.max(step, 100))}>
      {left.toLocaleString('en')} more…
    </button>
  );
  return [items.slice(0, count), left > 0 ? more : null];
}

export function download(blob: Blob, fileName: string): void {
  const link = document.createElement('a');
  // A blob's URL has the page's origin, so it must be of a type that a browser never shows.
  link.href = URL.createObjectURL(new Blob([blob], { type: 'application/octet-stream' }));
  link.download = fileName;
  link.click();
  URL.revokeObjectURL(link.href);
}
