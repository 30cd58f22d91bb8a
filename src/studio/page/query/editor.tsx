import {
  type CompletionContext,
  type CompletionResult,
  acceptCompletion,
  autocompletion,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { HighlightStyle, bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Annotation, Compartment } from '@codemirror/state';
import { EditorView, keymap, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { type Failure, call } from '../api/client';
import { useLatest } from '../widgets/hooks';
import { spanOfFault } from './fault';
import { GRAMMARS, type Language } from './languages';

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--violet)', fontWeight: '600' },
  { tag: tags.string, color: 'var(--green)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--amber)' },
  { tag: [tags.typeName, tags.propertyName], color: 'var(--blue)' },
  { tag: tags.comment, color: 'var(--muted)' },
]);

const PLACEHOLDERS: Record<Language, string> = {
  pattern: 'MATCH (n) RETURN n LIMIT 10',
  tree: '[{"id": null, "name": null, "limit": 10}]',
  odata: '$all?$top=10',
};

const grammar = new Compartment();
const fromOutside = Annotation.define<boolean>();

/** The server gives each completion as the whole text so far. */
async function complete(
  context: CompletionContext,
  language: Language,
): Promise<CompletionResult | null> {
  const partial = context.state.sliceDoc(0, context.pos);
  if (!context.explicit && !/[\p{L}_$:.?&/`"']$/u.test(partial)) return null;
  const abort = new AbortController();
  context.addEventListener('abort', () => abort.abort(), { onDocChange: true });
  const offers = await call<{ completion: string; detail: string }[]>(
    'complete',
    { partial, language },
    abort.signal,
  ).catch(() => []);
  let from = partial.search(/[\p{L}\d_$]*$/u);
  for (const { completion } of offers) {
    while (!completion.startsWith(partial.slice(0, from))) from -= 1;
  }
  const options = offers
    .filter(({ completion }) => completion !== partial)
    .map(({ completion, detail }) => ({ label: completion.slice(from), detail }));
  return { from, options, filter: false };
}

interface Props {
  text: string;
  language: Language;
  /** It is underlined, if it has a place in the text. */
  failure?: Failure;
  onChange: (text: string) => void;
  onRun: () => void;
}

export function Editor(props: Props): VNode {
  const { text, language, failure } = props;
  const latest = useLatest(props);
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);

  useLayoutEffect(() => {
    const run = (): boolean => {
      latest.current.onRun();
      return true;
    };
    const editor = new EditorView({
      parent: parent.current ?? undefined,
      extensions: [
        grammar.of([]),
        history(),
        bracketMatching(),
        syntaxHighlighting(COLOURS),
        autocompletion({
          override: [(context) => complete(context, latest.current.language)],
          icons: false,
          interactionDelay: 0,
        }),
        keymap.of([
          { key: 'Mod-Enter', run },
          { key: 'Tab', run: acceptCompletion },
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'Query text' }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((change) => change.annotation(fromOutside))) {
            latest.current.onChange(state.doc.toString());
          }
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, [latest]);

  useLayoutEffect(() => {
    const effects = grammar.reconfigure([GRAMMARS[language], placeholder(PLACEHOLDERS[language])]);
    view.current?.dispatch({ effects });
  }, [language]);

  useLayoutEffect(() => {
    const editor = view.current;
    if (!editor) return;
    if (editor.state.doc.toString() !== text) {
      const changes = { from: 0, to: editor.state.doc.length, insert: text };
      editor.dispatch({ changes, annotations: fromOutside.of(true) });
    }
    const span = failure && spanOfFault(editor.state.doc.toString(), language, failure);
    const faults = span ? [{ ...span, severity: 'error' as const, message: failure.message }] : [];
    editor.dispatch(setDiagnostics(editor.state, faults));
  }, [text, language, failure]);

  return <div class="editor" ref={parent} />;
}
