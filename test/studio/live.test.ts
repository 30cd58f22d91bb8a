import assert from 'node:assert/strict';
import { test } from 'node:test';
import { at, button, open, rowsOf } from './support/browser';
import { eventually, needs, served } from './support/graph';

const routes = served('routes');

test('rows enter, change and leave as another connection writes', needs('routes'), async (t) => {
  const { graph, server } = await routes();
  const q = 'MATCH (a:airport) WHERE a.runways >= 6 RETURN a, a.runways AS runways';
  const page = await open(t, server, at('query', { q }));
  await page.getByRole('link', { name: 'Watch' }).click();
  await page.getByRole('textbox', { name: 'Name of the table' }).fill('large_airports');
  await button(page, 'Save and watch').click();
  await page.getByText('6 members').waitFor();

  for (const [runways, row, members] of [
    [6, ['AUS', '6', 'entered'], 7],
    [9, ['AUS', '9', 'changed'], 7],
    [2, ['AUS', '9', 'left'], 6],
  ] as const) {
    graph.sql(`SELECT triad.replace('{"@id": "/node/3", "runways": ${runways}}')`);
    await eventually(async () => (await rowsOf(page, 'Members'))[0], [...row]);
    await page.getByText(`${members} members`).waitFor();
  }
  assert.deepEqual(await page.getByRole('log').locator('.chip').allTextContents(), [
    'left',
    'changed',
    'entered',
  ]);

  await button(page, 'Drop').click();
  await page.getByRole('heading', { name: 'Save a query' }).waitFor();
  assert.equal(graph.sql('SELECT count(*) FROM triad.saved_queries'), '0');
});

test('a query that cannot be saved is refused with its hint', needs('routes'), async (t) => {
  const page = await open(
    t,
    (await routes()).server,
    at('live', { q: 'MATCH (a:airport) RETURN a LIMIT 3' }),
  );
  await page.getByRole('textbox', { name: 'Name of the table' }).fill('three');
  await button(page, 'Save and watch').click();
  assert.match(await page.getByRole('alert').innerText(), /Hint: .*VIEW/is);
});
