import { shortName } from '../api/schema';
import { variablesIn } from '../api/syntax';
import { type Drawing, type Element, elementsOf } from './drawing';

/** Those that the elements bind. */
export function variablesOf(elements: Element[]): string[] {
  return elements
    .flatMap((each) => [
      'variable' in each ? each.variable : undefined,
      each.kind === 'link' ? each.path?.variable : undefined,
      each.kind === 'frame' ? each.count?.as : undefined,
    ])
    .filter((name) => name !== undefined);
}

/** A name like `hint` that is neither a variable nor a column yet. */
export function freshVariable(drawing: Drawing, hint: string): string {
  const columns = drawing.result.items?.map((item) => item.as) ?? [];
  const taken = new Set([...variablesIn(drawing), ...variablesOf(elementsOf(drawing)), ...columns]);
  const words = shortName(hint)
    .toLowerCase()
    .match(/\p{L}[\p{L}\d]*/gu);
  const stem = words?.slice(0, 4).join('_') ?? 'node';
  let name = stem;
  for (let number = 2; taken.has(name); number += 1) name = `${stem}${number}`;
  return name;
}
