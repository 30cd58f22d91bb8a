import type { ComponentChildren, VNode } from 'preact';
import { Check } from '../../widgets/controls';
import { type Drawing, type Key, type Link, type Node, type Total, isShown } from '../drawing';
import { show } from '../edits';

export interface PanelProps {
  drawing: Drawing;
  /** Takes the new drawing, and what to select in it if that changes. */
  edit: (drawing: Drawing, select?: Key) => void;
}

export function Field({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <fieldset>
      <legend>{title}</legend>
      <div class="row">{children}</div>
    </fieldset>
  );
}

export function ShowCheck({
  drawing,
  edit,
  element,
}: PanelProps & { element: Node | Link | Total }): VNode {
  return (
    <Check
      checked={isShown(drawing, element)}
      onChange={(isOn) => edit(show(drawing, element, isOn))}
    >
      Show in the result
    </Check>
  );
}
