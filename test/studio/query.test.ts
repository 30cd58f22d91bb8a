// The Query view, on air-routes and its published figures.
import assert from 'node:assert/strict';
import { type TestContext, test } from 'node:test';
import type { Page } from 'playwright-core';
import { at, button, editor, editorText, open, rowsOf, setText } from './support/browser';
import { eventually, needs, served } from './support/graph';

const routes = served('routes');

async function start(t: TestContext, q = ''): Promise<Page> {
  return open(t, (await routes()).server, at('query', { q }));
}

async function run(page: Page, text: string): Promise<void> {
  await setText(page, text);
  await page.keyboard.press('Control+Enter');
}

test('one editor runs the three languages', needs('routes'), async (t) => {
  const page = await start(t);
  const cases = [
    [
      'Pattern',
      "MATCH ({code: 'AUS'})-[:route]->(b) RETURN count(b) AS zzz, 9007199254740993 AS a",
      ['98', '9007199254740993'],
    ],
    ['Tree', '{"code": "AUS", "city": null}', ['AUS', 'Austin']],
    ['OData', "airport/$count?$filter=country eq 'FR' and code ne '+ #%é'", ['59']],
  ] as const;
  for (const [language, text, row] of cases) {
    await run(page, text);
    await eventually(() => rowsOf(page, 'Result'), [[...row]]);
    assert.equal(await button(page, language).getAttribute('aria-pressed'), 'true');
  }
});

test('each language is completed', needs('routes'), async (t) => {
  const page = await start(t);
  const cases = [
    ['MATCH (a:airport)-[:ro', 'route', 'MATCH (a:airport)-[:route'],
    ['{"type": "airport", "runw', 'runways', '{"type": "airport", "runways": null'],
    ['airport?$filter=runw', 'runways', 'airport?$filter=runways eq '],
  ] as const;
  for (const [typed, name, completed] of cases) {
    await setText(page, typed);
    await editor(page).press('Control+Space');
    // The list that typing has opened stays, but takes no click, until the new one has come.
    const list = page.locator('.cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)');
    await list.getByRole('option', { name }).click();
    await eventually(() => editorText(page), completed);
  }
});

test('a fault is underlined in place', needs('routes'), async (t) => {
  const page = await start(t);
  const underlined = async (): Promise<string> =>
    (await page.locator('.cm-lintRange-error').allTextContents()).join('');
  await setText(page, "MATCH (a {city: '\u{1F6EB}'})\nRETURN nobody");
  await eventually(underlined, 'nobody');
  const cases = [
    [
      '[{"code": null, "route": [{"code": null, "citty": null}]}]',
      '"citty"',
      /Perhaps you meant "city"/,
    ],
    ["airport?$filter=city eq 'São Paulo' and runwys gt 2", 'runwys', /"runwys" does not exist/],
  ] as const;
  for (const [text, fault, message] of cases) {
    await run(page, text);
    await eventually(underlined, fault);
    assert.match(await page.getByRole('alert').innerText(), message);
  }
});

test('a result is shown as JSON, as a plan and as a graph', needs('routes'), async (t) => {
  const page = await start(
    t,
    "MATCH (land:country)-[:contains]->(port {code: 'AUS'}) RETURN land, port",
  );
  const text = (): Promise<string[]> => page.locator('.results pre').allTextContents();
  await button(page, 'JSON').click();
  await eventually(async () => (await text()).join().includes('"city": "Austin"'), true);
  await button(page, 'Plan').click();
  await eventually(async () => /^Match .*\(rows=1\)/.test((await text()).join()), true);
  await button(page, 'Graph').click();
  const graph = page.getByRole('group', { name: 'Result graph' });
  await eventually(
    async () => (await graph.locator('text').allTextContents()).sort(),
    ['AUS', 'US', 'contains', 'land', 'port'],
  );
  await graph.getByRole('link').filter({ hasText: 'AUS' }).locator('circle').click();
  await page.getByRole('heading', { name: 'AUS', exact: true }).waitFor();
  await page.goBack();
  await eventually(() => rowsOf(page, 'Result'), [['US', 'AUS']]);
});

test('parameters are passed, and a long query is stopped', needs('routes'), async (t) => {
  const { graph } = await routes();
  const page = await start(t);
  await setText(page, 'UNWIND range(1, $n) AS i RETURN sum(i % 2)');
  await page.getByRole('textbox', { name: 'Parameters' }).fill('{"n": 9}');
  await button(page, 'Run').click();
  await eventually(() => rowsOf(page, 'Result'), [['5']]);
  await page.getByRole('textbox', { name: 'Parameters' }).fill('{"n": 1000000000000}');
  await button(page, 'Run').click();
  const running = (): string =>
    graph.sql(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()
      AND application_name = 'triad serve' AND state = 'active' AND query LIKE '%triad.match%'`);
  await eventually(running, '1');
  await button(page, 'Stop').click();
  await eventually(running, '0');
});
