// Changing a total, a top k, or a count of branches.
import type { VNode } from 'preact';
import { type Schema, shortName } from '../../api/schema';
import { COMPARISONS } from '../../api/syntax';
import { useStudio } from '../../shell/context';
import { Check, RemoveButton, Segments, Select, Stepper } from '../../widgets/controls';
import {
  type Drawing,
  type Frame,
  type Top,
  type Total,
  boundElements,
  elementNamed,
  nextKey,
} from '../drawing';
import { addTop, retarget, update } from '../edits';
import { valuesOn } from '../offers';
import { TOTAL_FUNCTIONS } from '../read_tree';
import { COUNTS, OPERATORS, describeRank } from '../wording';
import { Field, type PanelProps, ShowCheck } from './common';

function scalarsOf(
  schema: Schema,
  drawing: Drawing,
  variable: string,
  onlyNumbers: boolean,
): string[] {
  const element = elementNamed(drawing, variable);
  if (!element || element.kind === 'total' || (element.kind === 'link' && element.repeat))
    return [];
  return valuesOn(schema, drawing, element)
    .filter((use) => !schema.isCollection(use.property) && (!onlyNumbers || use.holds === 'number'))
    .map((use) => use.property);
}

function Groups({ drawing, edit, step }: PanelProps & { step: Total | Top }): VNode {
  const names = boundElements(drawing).flatMap(({ kind, variable }) =>
    kind !== 'total' && variable && variable !== step.of ? [variable] : [],
  );
  const toggle = (name: string, isOn: boolean): void =>
    edit(
      update(drawing, step, {
        per: isOn ? [...step.per, name] : step.per.filter((each) => each !== name),
      }),
    );
  return (
    <Field title="For each">
      {names.map((name) => (
        <Check checked={step.per.includes(name)} onChange={(isOn) => toggle(name, isOn)}>
          {name}
        </Check>
      ))}
      {step.per.length === 0 && <span class="muted">Over all matches</span>}
    </Field>
  );
}

function Bounds({ drawing, edit, total }: PanelProps & { total: Total }): VNode {
  const { bounds } = total;
  const set = (changed: Total['bounds']): void => edit(update(drawing, total, { bounds: changed }));
  return (
    <Field title="Conditions">
      {bounds.map((bound, index) => (
        <div class="row">
          <Select
            label="Test"
            value={bound.operator}
            options={[...OPERATORS].filter(([name]) => COMPARISONS.includes(name))}
            onChange={(operator) => set(bounds.with(index, { ...bound, operator }))}
          />
          <Stepper
            label="bound"
            value={bound.value}
            onChange={(value) => set(bounds.with(index, { ...bound, value }))}
          />
          <RemoveButton what="the bound" onClick={() => set(bounds.toSpliced(index, 1))} />
        </div>
      ))}
      <button onClick={() => set([...bounds, { operator: '>=', value: 1 }])}>Add a bound</button>
    </Field>
  );
}

export function TotalPanel(props: PanelProps & { total: Total }): VNode {
  const { drawing, edit, total } = props;
  const numbers = scalarsOf(useStudio().schema, drawing, total.of, true);
  const functions = numbers.length > 0 ? TOTAL_FUNCTIONS : [total.function];
  const chooseFunction = (name: string): void => {
    const property = name === 'count' ? undefined : (total.property ?? numbers[0]);
    edit(retarget(drawing, total, { function: name, property }));
  };
  const [group] = total.per;
  return (
    <>
      {numbers.length > 0 && (
        <Field title={`Of ${total.of}`}>
          <Segments
            label="Function"
            value={total.function}
            options={functions.map((name) => [name, name])}
            onChange={chooseFunction}
          />
          {total.property !== undefined && (
            <Select
              label="Property"
              value={total.property}
              options={numbers.map((name) => [name, shortName(name)])}
              onChange={(property) =>
                edit(retarget(drawing, total, { function: total.function, property }))
              }
            />
          )}
        </Field>
      )}
      <Groups {...props} step={total} />
      <Bounds {...props} />
      <Field title="Result">
        <ShowCheck {...props} element={total} />
      </Field>
      {group !== undefined && total.per.length === 1 && (
        <div class="row">
          <button
            onClick={() =>
              edit(addTop(drawing, group, { variable: total.variable }), nextKey(drawing))
            }
          >
            Keep the top
          </button>
        </div>
      )}
    </>
  );
}

export function TopPanel(props: PanelProps & { top: Top }): VNode {
  const { drawing, edit, top } = props;
  const earlier = drawing.steps.slice(0, drawing.steps.indexOf(top));
  const ranks: Top['by'][] = [
    ...earlier.flatMap((step) => (step.kind === 'total' ? [{ variable: step.variable }] : [])),
    ...scalarsOf(useStudio().schema, drawing, top.of, false).map((property) => ({
      variable: top.of,
      property,
    })),
  ];
  const wordsOf = (by: Top['by']): string => describeRank({ by, per: [] });
  return (
    <>
      <Field title="Keep, with ties">
        <Segments
          label="End"
          value={top.isBottom ? 'bottom' : 'top'}
          options={[
            ['top', 'Top'],
            ['bottom', 'Bottom'],
          ]}
          onChange={(end) => edit(update(drawing, top, { isBottom: end === 'bottom' }))}
        />
        <Stepper
          label="k"
          min={1}
          value={top.count}
          onChange={(count) => edit(update(drawing, top, { count }))}
        />
        <Select
          label="Rank"
          value={wordsOf(top.by)}
          options={[...new Set([...ranks, top.by].map(wordsOf))].map((words) => [words, words])}
          onChange={(words) =>
            edit(update(drawing, top, { by: ranks.find((by) => wordsOf(by) === words) ?? top.by }))
          }
        />
      </Field>
      <Groups {...props} step={top} />
    </>
  );
}

export function CountPanel({ drawing, edit, frame }: PanelProps & { frame: Frame }): VNode {
  const { count } = frame;
  if (!count) return <p class="muted">Select the link that leads into it to change its role.</p>;
  const set = (words: string, given: number[]): void => {
    const numbers = [given[0] ?? 1, given[1] ?? given[0] ?? 1].slice(0, COUNTS.get(words));
    edit(update(drawing, frame, { count: { ...count, words, numbers } }));
  };
  return (
    <Field title="How many branches must match">
      <Select
        label="Count"
        value={count.words}
        options={[...COUNTS.keys()].map((words) => [words, words.toLowerCase()])}
        onChange={(words) => set(words, count.numbers)}
      />
      {count.numbers.map((number, index) => (
        <Stepper
          label={index === 0 ? 'branches' : 'most branches'}
          value={number}
          onChange={(changed) => set(count.words, count.numbers.with(index, changed))}
        />
      ))}
    </Field>
  );
}
