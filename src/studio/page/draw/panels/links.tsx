// Pulling a link, and changing one.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { shortName, typeAt } from '../../api/schema';
import type { Repeat } from '../../api/syntax';
import { useStudio } from '../../shell/context';
import { Check, Segments, Stepper, useFirst } from '../../widgets/controls';
import { type Link, type Node, nextKey } from '../drawing';
import { canJoin, join, pull, update } from '../edits';
import { type Need, needOf, setNeed } from '../framing';
import { type Offer, offersBetween, placesOf } from '../offers';
import { Field, type PanelProps } from './common';
import { ConditionsAndOutputs } from './conditions';

const SHORT_PATH: Repeat = { min: 1, max: 2 };

const LENGTHS: ['link' | 'path', string][] = [
  ['link', 'A link'],
  ['path', 'A path'],
];

export function PullPanel({
  drawing,
  edit,
  source,
  target,
}: PanelProps & { source: Node; target?: Node }): VNode {
  const { schema } = useStudio();
  const [length, setLength] = useState<'link' | 'path'>('link');
  const [here, there] = [source, target].map((node) => node && placesOf(schema, drawing, node));
  const fitting = offersBetween(schema, here, there);
  // A link can repeat only if it can start again where it ends.
  const repeats = ({ property, direction, end }: Offer): boolean =>
    offersBetween(schema, [end], undefined).some(
      (next) => next.property === property && next.direction === direction,
    );
  const [offers, moreOffers] = useFirst(length === 'link' ? fitting : fitting.filter(repeats), 30);
  if (target && !canJoin(drawing, source, target)) {
    return <p class="muted">These two are in frames that cannot see each other.</p>;
  }
  const choose = (offer?: Offer): void => {
    const shape = {
      properties: offer ? [offer.property] : [],
      direction: offer?.direction ?? ('either' as const),
      repeat: length === 'path' ? SHORT_PATH : undefined,
    };
    const hint = offer?.end.startsWith('via:') ? offer.end.slice('via:'.length) : undefined;
    const pulled = target
      ? join(drawing, source, target, shape)
      : pull(drawing, source, shape, { type: offer && typeAt(offer.end) }, hint);
    edit(pulled, nextKey(drawing));
  };
  return (
    <>
      <Segments label="Length" value={length} options={LENGTHS} onChange={setLength} />
      <div class="choices" role="group" aria-label="Links on offer">
        {offers.map((offer) => (
          <button title={offer.property} onClick={() => choose(offer)}>
            <span>
              {offer.direction === 'right' ? '→' : '←'} {shortName(offer.property)}
            </span>{' '}
            <small>{shortName(typeAt(offer.end) ?? 'any')}</small>
          </button>
        ))}
        {moreOffers}
        <button onClick={() => choose()}>
          <span class="muted">↔ any link</span>
        </button>
      </div>
    </>
  );
}

const NEEDS: [Need, string][] = [
  ['required', 'Required'],
  ['optional', 'Optional'],
  ['absent', 'None'],
  ['branch', 'Branch'],
];

function PathLength({
  drawing,
  edit,
  link,
  repeat,
}: PanelProps & { link: Link; repeat: Repeat }): VNode {
  const { min, max } = repeat;
  const set = (changes: Partial<Repeat>): void =>
    edit(update(drawing, link, { repeat: { ...repeat, ...changes } }));
  const setShortest = (isOn: boolean): void => {
    const path = { ...link.path, shortest: isOn ? { paths: 1 } : undefined };
    edit(update(drawing, link, { path: Object.values(path).some(Boolean) ? path : undefined }));
  };
  return (
    <>
      <div class="row">
        <Stepper
          label="fewest links"
          value={min}
          onChange={(fewest) =>
            set({ min: fewest, max: max === undefined ? max : Math.max(max, fewest) })
          }
        />
        {max !== undefined && (
          <>
            to
            <Stepper
              label="most links"
              value={max}
              min={Math.max(min, 1)}
              onChange={(most) => set({ max: most })}
            />
          </>
        )}
      </div>
      <Check
        checked={max === undefined}
        onChange={(isOn) => set({ max: isOn ? undefined : min + 1 })}
      >
        Or more
      </Check>
      <Check checked={!!link.path?.shortest} onChange={setShortest}>
        Only a shortest
      </Check>
    </>
  );
}

export function LinkPanel(props: PanelProps & { link: Link }): VNode {
  const { drawing, edit, link } = props;
  return (
    <>
      <Field title="With all that hangs on it">
        <Segments
          label="Need"
          value={needOf(drawing, link)}
          options={NEEDS}
          onChange={(need) => edit(setNeed(drawing, link, need))}
        />
      </Field>
      <Field title="Length">
        <Segments
          label="Length"
          value={link.repeat ? 'path' : 'link'}
          options={LENGTHS}
          onChange={(length) =>
            edit(
              update(drawing, link, {
                repeat: length === 'path' ? (link.repeat ?? SHORT_PATH) : undefined,
              }),
            )
          }
        />
        {link.repeat && <PathLength {...props} repeat={link.repeat} />}
      </Field>
      <ConditionsAndOutputs {...props} element={link} />
    </>
  );
}
