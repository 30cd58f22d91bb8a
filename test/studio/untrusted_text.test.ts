// What users have stored stays data. open() fails a test in which an alert runs.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { at, button, open } from './support/browser';
import { Board } from './support/drawing';
import { served } from './support/graph';

const demo = served('demo');

const MARKUP = '<img src=x onerror=alert(1)>';

test('markup stays text in every view', async (t) => {
  const { graph, server } = await demo();
  const type = `${MARKUP}\`'"`;
  const id = `/marked/${MARKUP}`;
  graph.add({
    '@id': id,
    '@type': type,
    name: MARKUP,
    [MARKUP]: 'javascript:alert(1)',
    likes: { '@id': id },
  });
  const q = `MATCH (n {@id: '${id}'})-[:likes]->(m) RETURN n, n.name AS \`${MARKUP}\``;
  await server.ask(`PUT /saved/${encodeURIComponent(`"${MARKUP}"`)}`, { query: q });

  const page = await open(t, server);
  const showsIn = async (selector: string): Promise<void> => {
    await page.locator(selector).filter({ hasText: '<img src=x' }).first().waitFor();
    assert.equal(await page.locator('img[src=x], a[href^=javascript]').count(), 0);
  };
  await showsIn('.kind');
  await page.getByRole('combobox', { name: 'Search' }).fill('onerror');
  await showsIn('[role=option]');
  await page.getByRole('option').click();
  for (const part of ['h1', 'h2', 'dt', 'dd', '.log']) await showsIn(part);
  await page.locator('.title a.chip').click();
  for (const part of ['td', 'th']) await showsIn(part);
  await page.getByRole('link', { name: 'Open as query' }).click();
  await showsIn('.results td');
  await button(page, 'Graph').click();
  await showsIn('.dot');
  await page.goto(server.origin + at('query', { q: `RETURN \`${MARKUP}\`` }));
  await showsIn('[role=alert]');
  await page.goto(server.origin + at('live', { name: `"${MARKUP}"` }));
  for (const part of ['td', 'th', 'h1']) await showsIn(part);

  await page.goto(server.origin + at('draw', { q }));
  await showsIn('.specific');
  const board = new Board(page);
  await board.select('untyped any m');
  await board.press(type, MARKUP);
  assert.deepEqual(
    Object.values((await board.run())[0] ?? {})
      .filter((cell) => typeof cell === 'string')
      .sort(),
    [MARKUP, 'javascript:alert(1)'],
  );
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Export SVG').click(),
  ]);
  const svg = await readFile(await download.path(), 'utf8');
  assert.ok(svg.includes('&lt;img src=x') && !svg.includes('<img'));
});

const SCRIPT = '<script>alert(localStorage.length)</script>';
const DOCUMENTS = [
  ['text/html', `<p>Stored</p>${SCRIPT}`],
  [
    'image/svg+xml',
    `<svg xmlns="http://www.w3.org/2000/svg"><text y="20">Stored</text>${SCRIPT}</svg>`,
  ],
] as const;

for (const [mediaType, text] of DOCUMENTS) {
  test(`stored ${mediaType} does not run, and has no origin`, async (t) => {
    const { server } = await demo();
    const { result: id, headers } = await server.ask('POST /content', text, {
      'Content-Type': mediaType,
    });
    const page = await open(t, server, at('object', { id: String(id) }), {
      httpCredentials: { username: 'token', password: server.token },
    });
    const shown = page.getByRole('region', { name: 'Content' });
    await shown.locator('img').or(shown.getByText(text)).waitFor();

    await page.goto(server.origin + (headers.get('Location') ?? ''));
    await page.getByText('Stored').waitFor();
    assert.equal(await page.evaluate(() => origin), 'null');
  });
}
