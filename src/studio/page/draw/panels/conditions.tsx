// What nodes and links have in common: conditions, columns, and the steps that start from them.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type Use, shortName } from '../../api/schema';
import {
  type Expr,
  binary,
  invoke,
  literal,
  property,
  someValue,
  variable,
} from '../../api/syntax';
import { useStudio } from '../../shell/context';
import { RemoveButton, Select, useFirst } from '../../widgets/controls';
import { Problem } from '../../widgets/feedback';
import { useAction } from '../../widgets/hooks';
import { ValueInput, useStoredValues, valueOfText } from '../../widgets/value_input';
import { type Link, type Node, isBound, nextKey, shownProperties } from '../drawing';
import { addCondition, addTop, addTotal, named, show, update } from '../edits';
import { valuesOn } from '../offers';
import { OPERATORS, describeCondition } from '../wording';
import { Field, type PanelProps, ShowCheck } from './common';

type Props = PanelProps & { element: Node | Link };

const takesValue = (operator: string): boolean => !operator.startsWith('IS ');

function TestForm({ drawing, edit, element, use }: Props & { use: Use }): VNode {
  const isCollection = useStudio().schema.isCollection(use.property);
  const [operator, setOperator] = useState('=');
  const [text, setText] = useState('');
  const slot = { property: use.property, holds: use.holds, type: use.from, link: use.link };
  const stored = useStoredValues(slot);
  const action = useAction();
  const operators = [...OPERATORS].filter(
    ([name]) => use.holds === 'text' || !/CONTAINS|WITH/.test(name),
  );
  const treeOn = (name: string, valueText: string): Expr => {
    const held = property(variable(name), use.property);
    if (!takesValue(operator)) {
      return {
        type: 'operator',
        name: operator,
        args: [isCollection ? invoke('head', held) : held],
      };
    }
    const given = literal(valueOfText(valueText, use.holds));
    const operand = use.holds === 'time' ? invoke('datetime', given) : given;
    return someValue(held, isCollection, (value) => binary(value, operator, operand));
  };
  const add = (valueText: string): void =>
    action.run(() => {
      const words = `${shortName(use.property)} ${OPERATORS.get(operator) ?? ''} ${valueText}`;
      edit(
        addCondition(drawing, element, (name) => {
          const tree = treeOn(name, valueText);
          return { tree, text: describeCondition(tree, name) ?? words };
        }),
      );
    });
  return (
    <form
      class="row"
      onSubmit={(event) => {
        event.preventDefault();
        add(takesValue(operator) ? text : '');
      }}
    >
      <Select label="Test" value={operator} options={operators} onChange={setOperator} />
      {takesValue(operator) && <ValueInput slot={slot} text={text} onInput={setText} />}
      <button>Add</button>
      {takesValue(operator) && (
        <div class="row" role="group" aria-label="Common values">
          {stored.slice(0, 8).map((value) => (
            <button type="button" class="chip plain" onClick={() => add(value)}>
              {value}
            </button>
          ))}
        </div>
      )}
      <Problem failure={action.failure} />
    </form>
  );
}

function Conditions(props: Props & { uses: Use[] }): VNode {
  const { drawing, edit, element, uses } = props;
  const { conditions } = element;
  const [chosen, setChosen] = useState('');
  const use = uses.find((each) => each.property === chosen);
  const options = uses.map((each) => [each.property, shortName(each.property)] as const);
  return (
    <Field title="Conditions">
      {conditions.map((condition) => (
        <span class="chip entered">
          {condition.text}
          <RemoveButton
            what={condition.text}
            onClick={() =>
              edit(
                update(drawing, element, {
                  conditions: conditions.filter((each) => each !== condition),
                }),
              )
            }
          />
        </span>
      ))}
      <Select
        label="Property to test"
        value={chosen}
        options={[['', 'Add a condition on…'], ...options]}
        onChange={setChosen}
      />
      {use && <TestForm key={chosen} {...props} use={use} />}
    </Field>
  );
}

function Outputs(props: Props & { uses: Use[] }): VNode {
  const { drawing, edit, element, uses } = props;
  const { schema } = useStudio();
  const shown = shownProperties(drawing, element);
  const [firstUses, moreUses] = useFirst(uses, 8);
  const scalars = uses.filter((use) => !schema.isCollection(use.property));
  const rankedBy = scalars.find(({ holds }) => holds === 'number') ?? scalars[0];
  const keepTop = (): void => {
    const [withName, name] = named(drawing, element);
    edit(
      addTop(withName, name, { variable: name, property: rankedBy?.property }),
      nextKey(drawing),
    );
  };
  return (
    <>
      <Field title="Result">
        <ShowCheck {...props} />
        <div class="row" role="group" aria-label="Columns">
          {firstUses.map(({ property: name }) => (
            <button
              class="chip plain"
              title={`A column for ${name}`}
              aria-pressed={shown.includes(name)}
              onClick={() => edit(show(drawing, element, !shown.includes(name), name))}
            >
              {shortName(name)}
            </button>
          ))}
          {moreUses}
        </div>
      </Field>
      <div class="row">
        <button onClick={() => edit(addTotal(drawing, element), nextKey(drawing))}>
          Aggregate
        </button>
        {rankedBy && <button onClick={keepTop}>Keep the top</button>}
      </div>
    </>
  );
}

export function ConditionsAndOutputs(props: Props): VNode {
  const { drawing, element } = props;
  const uses = valuesOn(useStudio().schema, drawing, element);
  // The variable of a path is a list, which has no properties.
  const isList = element.kind === 'link' && !!element.repeat;
  return (
    <>
      {uses.length + element.conditions.length > 0 && (
        <Conditions key={element.conditions.length} {...props} uses={uses} />
      )}
      {isBound(drawing, element) && <Outputs {...props} uses={isList ? [] : uses} />}
    </>
  );
}
