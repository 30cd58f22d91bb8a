// Where in the text of a query the server has found a fault.
import { jsonLanguage } from '@codemirror/lang-json';
import type { Failure } from '../api/client';
import type { Language } from './languages';

export interface Span {
  from: number;
  to: number;
}

type SyntaxNode = ReturnType<typeof jsonLanguage.parser.parse>['topNode'];

function wordAt(text: string, position: number): Span {
  // The server counts characters, and strings count UTF-16 units.
  const from = Array.from(text)
    .slice(0, position - 1)
    .join('').length;
  const word = /^([\p{L}\d_$@.]+|`[^`]*`|\S)/u.exec(text.slice(from));
  const end = text.trimEnd().length;
  return word ? { from, to: from + word[0].length } : { from: Math.max(0, end - 1), to: end };
}

function valuesIn(node: SyntaxNode): SyntaxNode[] {
  const values = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (/^\w/.test(child.name)) values.push(child);
  }
  return values;
}

/** The member that a path such as $.book[0]["name~="] leads to, or the last on the way there. */
function memberAt(text: string, path: string): Span | undefined {
  let value = jsonLanguage.parser.parse(text).topNode.firstChild ?? undefined;
  let span: Span | undefined = value;
  const steps = path.matchAll(/\.([^.[]+)|\[(\d+)\]|\[("(?:\\.|[^"\\])*")\]/g);
  for (const [, name, index, quoted] of steps) {
    const children = value ? valuesIn(value) : [];
    const key = `${quoted ?? JSON.stringify(name)}`;
    const found = index
      ? children[Number(index)]
      : children.find((member) => text.startsWith(key, member.from));
    if (!found) break;
    value = index ? found : (found.lastChild ?? undefined);
    span = index ? found : (found.firstChild ?? found);
  }
  return span && { from: span.from, to: span.to };
}

function firstJsonFault(text: string): Span | undefined {
  const cursor = jsonLanguage.parser.parse(text).cursor();
  while (cursor.next()) {
    if (cursor.type.isError) return wordAt(text, Array.from(text.slice(0, cursor.from)).length + 1);
  }
  return undefined;
}

export function spanOfFault(text: string, language: Language, failure: Failure): Span | undefined {
  if (language !== 'tree') {
    return failure.position === undefined ? undefined : wordAt(text, failure.position);
  }
  const path = /.* at \$((?:[.[].*)?)$/.exec(failure.message)?.[1];
  return path === undefined ? firstJsonFault(text) : memberAt(text, path);
}
