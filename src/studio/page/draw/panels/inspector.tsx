// The panel beside the picture, for what is selected in it.
import type { VNode } from 'preact';
import { typeAt } from '../../api/schema';
import { useStudio } from '../../shell/context';
import { type Element, type Key, type Node, elementsOf, find, nextKey } from '../drawing';
import { addNode, remove, update } from '../edits';
import { placesByLinks } from '../offers';
import { describeFrame, describeLink } from '../wording';
import { Field, type PanelProps } from './common';
import { ConditionsAndOutputs } from './conditions';
import { IdentityChooser } from './identity';
import { LinkPanel, PullPanel } from './links';
import { CountPanel, TopPanel, TotalPanel } from './steps';

export interface Selection {
  key?: Key;
  /** A link is being pulled from the selected node, perhaps to another. */
  pull?: { target?: Key };
}

function NodePanel(props: PanelProps & { node: Node }): VNode {
  const { drawing, edit, node } = props;
  const places = placesByLinks(useStudio().schema, drawing, node);
  return (
    <>
      <Field title="Stands for">
        <IdentityChooser
          current={node}
          types={places?.flatMap((place) => typeAt(place) ?? [])}
          onChoose={(identity) => edit(update(drawing, node, identity))}
        />
      </Field>
      <ConditionsAndOutputs {...props} element={node} />
    </>
  );
}

function panelFor(element: Element, props: PanelProps): [string, VNode] {
  switch (element.kind) {
    case 'node':
      return [element.variable ?? 'Node', <NodePanel {...props} node={element} />];
    case 'link':
      return [describeLink(element), <LinkPanel {...props} link={element} />];
    case 'frame':
      return [describeFrame(element), <CountPanel {...props} frame={element} />];
    case 'total':
      return [element.variable, <TotalPanel {...props} total={element} />];
    case 'top':
      return ['Top k', <TopPanel {...props} top={element} />];
    case 'formula':
    case 'note':
      return ['Change this in the text', <pre>{element.text}</pre>];
  }
}

export function Inspector({ selection, ...props }: PanelProps & { selection: Selection }): VNode {
  const { drawing, edit } = props;
  const element = elementsOf(drawing).find(({ key }) => key === selection.key);
  if (!element) {
    return (
      <>
        <h2>Place a node</h2>
        <IdentityChooser
          onChoose={(identity) => edit(addNode(drawing, identity), nextKey(drawing))}
        />
        <p class="muted">
          Then pull a link from its + to a free spot or to another node. Select anything in the
          picture to change it.
        </p>
      </>
    );
  }
  if (selection.pull && element.kind === 'node') {
    const target = find(drawing, 'node', selection.pull.target ?? NaN);
    return (
      <>
        <h2>
          From {element.variable ?? 'this node'} {target && `to ${target.variable ?? 'that node'}`}
        </h2>
        <PullPanel {...props} source={element} target={target} />
      </>
    );
  }
  const [title, panel] = panelFor(element, props);
  return (
    <>
      <div class="toolbar">
        <h2 class="summary">{title}</h2>
        <button class="danger" onClick={() => edit(remove(drawing, element.key))}>
          Delete
        </button>
      </div>
      {panel}
    </>
  );
}
