// The three query languages, as the editor sees them.
import { json } from '@codemirror/lang-json';
import { StreamLanguage } from '@codemirror/language';
import { simpleMode } from '@codemirror/legacy-modes/mode/simple-mode';
import type { Extension } from '@codemirror/state';

export type Language = 'pattern' | 'tree' | 'odata';

/** Nothing, unless the start of the text leaves no doubt. */
export function languageOf(text: string): Language | undefined {
  if (/^\s*[[{]/.test(text)) return 'tree';
  if (/^\s*(\/[/*]|(match|optional|with|unwind|let|call|return)[\s({])/i.test(text)) {
    return 'pattern';
  }
  return /^\s*(\$(all|metadata)|[^\s(]+(\?|\/\$count))/.test(text) ? 'odata' : undefined;
}

const KEYWORDS =
  'acyclic all and any as asc at between bottom but by call case contains desc distinct each else ' +
  'end ends exactly exists fewer filter for groups in is keep least let limit match more most none ' +
  'not of optional or order per return shortest simple skip starts than then top trail union ' +
  'unwind walk when where with xor';

const NUMBER = { regex: /\d+(\.\d+)?|(true|false|null)\b/, token: 'number' };
const WORD = { regex: /[\p{L}_][\p{L}\d_]*/u, token: null };

const pattern = StreamLanguage.define(
  simpleMode({
    start: [
      { regex: /\/\/.*|\/\*.*?\*\//, token: 'comment' },
      { regex: /"(\\.|[^"\\])*"?|'(\\.|[^'\\])*'?/, token: 'string' },
      { regex: /[:|](`[^`]*`?|[\p{L}_][\p{L}\d_]*)/u, token: 'typeName' },
      { regex: /\.?`[^`]*`?|\.[\p{L}_@][\p{L}\d_]*/u, token: 'propertyName' },
      { regex: new RegExp(`(${KEYWORDS.replaceAll(' ', '|')})\\b`, 'i'), token: 'keyword' },
      NUMBER,
      WORD,
    ],
  }),
);

const odata = StreamLanguage.define(
  simpleMode({
    start: [
      { regex: /'(''|[^'])*'?/, token: 'string' },
      { regex: /\$\w+/, token: 'typeName' },
      { regex: /(eq|ne|gt|ge|lt|le|and|or|not|in|any|all|asc|desc)\b/, token: 'keyword' },
      NUMBER,
      WORD,
    ],
  }),
);

export const GRAMMARS: Record<Language, Extension> = { pattern, odata, tree: json() };
