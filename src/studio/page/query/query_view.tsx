import type { VNode } from 'preact';
import { useCallback, useLayoutEffect, useState } from 'preact/hooks';
import { call } from '../api/client';
import { href, remember } from '../shell/route';
import { Segments } from '../widgets/controls';
import { useLoad } from '../widgets/hooks';
import { Editor } from './editor';
import { type Language, languageOf } from './languages';
import { Results, useRunner } from './results';

const LANGUAGES: [Language, string][] = [
  ['pattern', 'Pattern'],
  ['tree', 'Tree'],
  ['odata', 'OData'],
];

/** Longer than a pause between words, so that a query is not faulted for being unfinished. */
const CHECKING_PAUSE_MS = 700;

export function QueryView({ initialText }: { initialText: string }): VNode {
  const [language, setLanguage] = useState(
    initialText ? (languageOf(initialText) ?? 'odata') : 'pattern',
  );
  const [texts, setTexts] = useState({ pattern: '', tree: '', odata: '', [language]: initialText });
  const [paramsText, setParamsText] = useState('');
  const query = texts[language];
  const hasParams = language === 'pattern' && /\$\w/.test(query);
  const params = (hasParams && paramsText) || undefined;
  const isBlank = query.trim() === '';
  const runner = useRunner(isBlank ? undefined : { language, query });
  const check = useLoad(
    useCallback(
      async (signal) =>
        language === 'pattern' && !isBlank && call('explain', { query, params }, signal),
      [language, isBlank, query, params],
    ),
    CHECKING_PAUSE_MS,
  );
  useLayoutEffect(() => remember('query', query ? { q: query } : {}), [query]);

  const change = (text: string): void => {
    const evident = languageOf(text) ?? language;
    setLanguage(evident);
    setTexts((old) => ({ ...old, [evident]: text }));
  };
  const run = (): void => runner.run(isBlank ? undefined : { language, query, params });
  return (
    <>
      <section class="card">
        <div class="toolbar">
          <Segments label="Language" value={language} options={LANGUAGES} onChange={setLanguage} />
          <span class="summary muted wide-only">Ctrl+Space completes, Ctrl+Enter runs</span>
          {language === 'pattern' && !isBlank && (
            <a class="button" href={href('draw', { q: query })}>
              Draw it
            </a>
          )}
          {!isBlank && (
            <a class="button" href={href('live', { q: query })}>
              Watch
            </a>
          )}
          <button class="primary" disabled={isBlank} onClick={run}>
            Run
          </button>
        </div>
        <Editor
          text={query}
          language={language}
          failure={runner.failureIn(query) ?? check.failure}
          onChange={change}
          onRun={run}
        />
        {hasParams && (
          <input
            class="code"
            aria-label="Parameters"
            placeholder='Parameters, such as {"name": "Alien"}'
            value={paramsText}
            onInput={(event) => setParamsText(event.currentTarget.value)}
          />
        )}
      </section>
      <Results runner={runner} />
    </>
  );
}
