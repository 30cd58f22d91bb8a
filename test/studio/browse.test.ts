// The Browse view, on the Freebase films and on air-routes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { Locator, Page } from 'playwright-core';
import { at, button, open, rowsOf } from './support/browser';
import { Graph, eventually, needs, served } from './support/graph';

const films = served('films');
const routes = served('routes');

const row = (page: Page, name: string): Locator => page.getByRole('group', { name, exact: true });
const linksIn = (within: Locator): Promise<string[]> => within.getByRole('link').allTextContents();

async function enter(within: Locator, opener: string, text: string): Promise<void> {
  await button(within, opener).click();
  await within.getByRole('combobox', { name: 'Value', exact: true }).fill(text);
  await button(within, 'Save').click();
}

test('a search leads to an object, and its links lead on', needs('films'), async (t) => {
  const page = await open(t, (await films()).server);
  assert.equal(new URL(page.url()).search, '', 'the token leaves the address');
  await page.getByRole('combobox', { name: 'Search' }).fill('bogar');
  await page.getByRole('option', { name: 'Humphrey Bogart' }).click();
  const roles = row(page, 'From actor');
  await button(roles, /more/).click();
  await roles.getByRole('link', { name: 'Casablanca', exact: true }).click();

  const film = page.getByRole('region', { name: '/film/film' });
  await eventually(
    () => linksIn(film.getByRole('group', { name: 'directed_by' })),
    ['Michael Curtiz'],
  );
  await film.getByRole('link', { name: 'Ingrid Bergman' }).waitFor();
  assert.equal(await row(page, 'starring').locator('dd > div').count(), 15);
});

test('an object is edited in place, and its history tells of that', needs('films'), async (t) => {
  const { graph, server } = await films();
  const id = '/en/blade_runner';
  graph.add({ '@id': id, name: { '@value': 'Bérgyilkos', '@language': 'hu' } });
  const page = await open(t, server, at('object', { id }));
  await button(page, 'Edit').click();
  await enter(row(page, 'name'), 'Change', 'Dangerous Days');
  await page.getByRole('heading', { name: 'Dangerous Days' }).waitFor();
  assert.equal(
    graph.sql(`SET triad.lang = 'hu'; SELECT triad.get('${id}') ->> 'name'`),
    'Bérgyilkos',
  );

  const directors = row(page, 'directed_by');
  await button(directors, 'Add').click();
  // Films have this name too, and are not offered.
  await directors.getByRole('combobox').fill('Chaplin');
  await eventually(
    async () => new Set(await directors.locator('[role=option] small').allTextContents()),
    new Set(['person']),
  );
  await directors.getByRole('combobox').fill('Peter Weir');
  await directors.getByRole('option', { name: 'Peter Weir' }).click();
  await eventually(() => linksIn(directors), ['Ridley Scott', 'Peter Weir']);
  await button(directors, 'Remove /en/ridley_scott').click();
  await eventually(() => linksIn(directors), ['Peter Weir']);

  await page.getByRole('combobox', { name: 'New property' }).fill('minutes');
  await button(page, 'Add property').click();
  const minutes = row(page, 'minutes');
  await button(minutes, 'Add').click();
  await minutes.getByRole('combobox', { name: 'Kind of value' }).selectOption('Number');
  await minutes.getByRole('combobox', { name: 'Value', exact: true }).fill('117');
  await button(minutes, 'Save').click();
  await eventually(() => graph.get(id)?.minutes, 117);

  const history = page.getByRole('region', { name: 'History' }).getByRole('listitem');
  await eventually(
    async () => (await history.allTextContents()).slice(0, 4),
    [
      'added minutes 117',
      'removed directed_by Ridley Scott',
      'added directed_by Peter Weir',
      'changed name Dangerous Days',
    ],
  );
});

test('an image is uploaded and shown', needs('films'), async (t) => {
  const page = await open(t, (await films()).server, at('object', { id: '/en/casablanca_1942' }));
  await button(page, 'Edit').click();
  const buffer = await page.screenshot({ clip: { x: 0, y: 0, width: 37, height: 20 } });
  await page
    .getByLabel('Add images')
    .setInputFiles({ name: 'poster.png', mimeType: 'image/png', buffer });
  const image = page.getByRole('region', { name: 'Images' }).getByRole('img');
  await eventually(() => image.evaluate((element: HTMLImageElement) => element.naturalWidth), 37);
});

test(
  "a type's table is filtered, sorted, paged and opened as a query",
  needs('routes'),
  async (t) => {
    const page = await open(t, (await routes()).server);
    await page
      .getByRole('navigation', { name: 'Types' })
      .getByRole('link', { name: 'airport 3,504' })
      .click();
    const filter = (name: string, text: string): Promise<void> =>
      page.getByRole('textbox', { name: `Filter ${name}`, exact: true }).fill(text);
    await filter('country', '= FR');
    await page.getByText('1–50 of 59').waitFor();
    await button(page, 'Next page').click();
    await page.getByText('51–59 of 59').waitFor();

    await filter('country', '');
    await filter('runways', 'many');
    await page.getByText('"many" is not a number').waitFor();
    await filter('runways', '>= 6');
    await page.getByText('1–6 of 6').waitFor();
    await button(page, 'code').click();
    const codes = ['AMS', 'BOS', 'DEN', 'DFW', 'DTW', 'ORD'];
    const shown = async (): Promise<(string | undefined)[]> =>
      (await rowsOf(page, 'Instances')).map((cells) => cells[2]);
    await eventually(shown, codes);
    await filter('city', 'DE');
    await eventually(shown, ['DEN', 'DTW']);

    await page.getByRole('link', { name: 'Open as query' }).click();
    await eventually(() => rowsOf(page, 'Result'), [['DEN'], ['DTW']]);
  },
);

test('the schema is a diagram, whose types open', needs('films'), async (t) => {
  const page = await open(t, await new Graph('films').serve());
  const diagram = page.getByRole('group', { name: 'Schema' });
  await eventually(
    async () => (await diagram.locator('.link text').allTextContents()).sort(),
    ['actor', 'directed_by [ ]', 'starring [ ]'],
  );
  assert.deepEqual(await diagram.locator('.untyped text').allTextContents(), [
    'no type',
    'character',
    'text',
  ]);
  await diagram.getByText('film', { exact: true }).click();
  await page.getByRole('textbox', { name: 'Filter directed_by' }).fill('ridley scott');
  await page.getByRole('textbox', { name: 'Filter name' }).fill('blade');
  await eventually(
    async () => (await rowsOf(page, 'Instances')).map(([name]) => name),
    ['Blade Runner'],
  );
});

test('an object is made, given a type and deleted', async (t) => {
  const graph = new Graph('demo');
  const page = await open(t, await graph.serve(), at('type', { name: 'Film' }));
  await button(page, 'New').click();
  await button(page, 'Edit').click();
  await enter(row(page, 'year'), 'Add', '1990');
  await enter(row(page, 'year'), 'Change', '1991');
  await row(page, 'year').getByText('1991').waitFor();
  await page.getByRole('combobox', { name: 'New type' }).fill('Draft');
  await button(page, 'Add type').click();
  const drafts = (): string =>
    graph.sql("SELECT triad.match('MATCH (n:Film:Draft) RETURN n.year AS y')");
  await page.getByRole('link', { name: 'Draft' }).first().waitFor();
  assert.equal(drafts(), '{"y": 1991}');
  await button(page, 'Delete').click();
  await page.getByRole('heading', { name: 'Schema' }).waitFor();
  assert.equal(drafts(), '');
});

test('each signs in as their role, and only a writer may edit', async (t) => {
  const graph = new Graph('demo');
  const [reader, writer] = [graph.addRole('read'), graph.addRole('write')];
  const page = await open(
    t,
    await graph.serve('--listen', '127.0.0.1'),
    at('object', { id: '/film/alien' }),
  );
  const signIn = async (role: string, password: string): Promise<void> => {
    await page.getByLabel('PostgreSQL role').fill(role);
    await page.getByLabel('Password').fill(password);
    await button(page, 'Sign in').click();
  };
  await signIn(reader, 'wrong');
  await page.getByText('the database has refused this role and password').waitFor();
  await signIn(reader, 'secret');
  await page.getByRole('region', { name: 'History' }).getByText('1979').waitFor();
  assert.equal(await button(page, 'Edit').count(), 0);

  await button(page, 'Sign out').click();
  await signIn(writer, 'secret');
  await button(page, 'Edit').click();
  await enter(row(page, 'year'), 'Change', '1980');
  await page.getByRole('region', { name: 'History' }).getByText(`by ${writer}`).waitFor();
});

test('no view is wider than a phone', needs('films'), async (t) => {
  const { server } = await films();
  const q = 'MATCH (f:film {name: "Casablanca"})-[:directed_by]->(d) RETURN f, d, f.@id, d.@id';
  const views = [
    ['', '.kind'],
    [at('type', { name: '/film/film' }), 'td'],
    [at('object', { id: '/en/michael_curtiz' }), '.log'],
    [at('query', { q }), 'td'],
    [at('draw', { q }), '.figure'],
    [at('live', { q }), '.cm-line'],
  ] as const;
  for (const [fragment, part] of views) {
    const page = await open(t, server, fragment, { viewport: { width: 360, height: 740 } });
    await page.locator(part).first().waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, fragment);
  }
});
