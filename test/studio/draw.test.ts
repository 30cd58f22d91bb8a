// Patterns that are drawn by mouse, against the same questions typed or asked in SQL.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { type TestContext, test } from 'node:test';
import { at, button, open, setText } from './support/browser';
import { Board } from './support/drawing';
import { type Graph, eventually, needs, served } from './support/graph';

const graphs = { films: served('films'), routes: served('routes'), demo: served('demo') };

async function start(
  t: TestContext,
  name: keyof typeof graphs,
  q = '',
): Promise<{ board: Board; graph: Graph }> {
  const { graph, server } = await graphs[name]();
  return { board: new Board(await open(t, server, at('draw', { q }))), graph };
}

/** Each row as its cells in these columns, with a node as its id. */
function linesOf(rows: Record<string, unknown>[], ...columns: string[]): string[] {
  const cellOf = (value: unknown): unknown =>
    (value as { '@id'?: string } | null)?.['@id'] ?? value;
  return rows.map((row) => columns.map((column) => cellOf(row[column])).join('|')).sort();
}

function typed(graph: Graph, pattern: string): Record<string, unknown>[] {
  return graph
    .lines(`SELECT triad.match($q$${pattern}$q$)`)
    .map((row) => JSON.parse(row) as Record<string, unknown>);
}

const linksOf = (property: string): string =>
  `(SELECT subject, object FROM triad.triple WHERE predicate = triad.lookup('${property}'))`;

test('directors with at least three films, none with one actor', needs('films'), async (t) => {
  const { board, graph } = await start(t, 'films');
  await board.press('person');
  await board.drag('person');
  assert.deepEqual(await board.offers(), ['← actor any', '← directed_by film', '↔ any link']);
  await board.press(
    '← directed_by film',
    'Aggregate',
    'Add a bound',
    'Increase bound',
    'Increase bound',
  );
  await board.pull('person', '← directed_by film');
  await board.select('link directed_by', 1);
  await board.press('None');
  await board.pull('film2', '→ starring any');
  await board.pull('starring', '→ actor person');
  await board.press('One object');
  const option = board.inspector.getByRole('listbox').getByRole('option').first();
  const actor = await option.getAttribute('title');
  await option.click();

  // A page shows the first thousand rows, so the whole is compared by the text that it has made.
  const shown = linesOf(await board.run(), 'person', 'film_count');
  const drawn = linesOf(typed(graph, await board.text()), 'person', 'film_count');
  const byTyping = typed(
    graph,
    `MATCH (d:person)<-[:directed_by]-(f:film) WITH d, count(DISTINCT f) AS films
     WHERE films >= 3 AND NOT (d)<-[:directed_by]-()-[:starring]->()-[:actor]->({@id: '${actor ?? ''}'})
     RETURN d, films`,
  );
  assert.deepEqual(drawn, linesOf(byTyping, 'd', 'films'));
  assert.equal(new Set(shown.filter((line) => drawn.includes(line))).size, 1000);

  const bySql = graph.lines(`
    SELECT triad.id(d.object), count(*), count(with_actor.film) > 0 FROM ${linksOf('/film/film/directed_by')} AS d
    LEFT JOIN (SELECT DISTINCT s.subject AS film FROM ${linksOf('/film/film/starring')} AS s
               JOIN ${linksOf('/film/performance/actor')} AS a ON a.subject = s.object
               WHERE a.object = triad.lookup('${actor ?? ''}')) AS with_actor ON film = d.subject
    GROUP BY d.object HAVING count(*) >= 3`);
  assert.ok(
    bySql.some((line) => line.endsWith('|t')),
    'the actor rules some director out',
  );
  assert.deepEqual(drawn, bySql.flatMap((line) => /(.*)\|f$/.exec(line)?.[1] ?? []).sort());
});

test('a path from a given airport, with a condition on each link', needs('routes'), async (t) => {
  const { board, graph } = await start(t, 'routes');
  await board.press('One object');
  await board.inspector.getByRole('combobox').fill('AUS');
  await board.inspector.getByRole('option', { name: 'AUS' }).click();
  await board.drag('AUS');
  await board.press('A path');
  assert.deepEqual(await board.offers(), ['→ route airport', '← route airport', '↔ any link']);
  await board.press('→ route airport');
  await board.toggle('Show in the result');
  await board.select('path route ×1–2');
  await board.press('Increase fewest links');
  const twoFlights = graph.sql(`SELECT count(*) FROM ${linksOf('route')} AS a
    JOIN ${linksOf('route')} AS b ON b.subject = a.object WHERE a.subject = triad.lookup('/node/3')`);
  assert.deepEqual(await board.run(), [{ matches: Number(twoFlights) }]);

  await board.choose('Property to test', 'dist');
  await board.choose('Test', '<');
  await board.inspector.getByRole('combobox', { name: 'Value' }).fill('far');
  await board.press('Add');
  await board.inspector.getByText('"far" is not a number').waitFor();
  await board.inspector.getByRole('combobox', { name: 'Value' }).fill('300');
  await board.press('Add');
  await board.select('typed airport');
  await board.press('code');
  const expected = typed(
    graph,
    `MATCH ({code: 'AUS'})-[a:route]->()-[b:route]->(c) WHERE a.dist < 300 AND b.dist < 300 RETURN DISTINCT c.code AS code`,
  );
  assert.ok(expected.length > 1);
  assert.deepEqual(linesOf(await board.run(), 'airport_code'), linesOf(expected, 'code'));
});

test('an aggregate and its top k', needs('routes'), async (t) => {
  const { board, graph } = await start(t, 'routes');
  await board.press('country');
  await board.pull('country', '→ contains airport');
  await board.press('Aggregate', 'sum');
  await board.choose('Property', 'runways');
  await board.press('Keep the top', 'Decrease k', 'Decrease k');
  const expected = graph.lines(`
    SELECT triad.id(c.subject), sum(r.value::int) FROM ${linksOf('contains')} AS c
    JOIN ${linksOf('/type/object/type')} AS t ON t.subject = c.subject AND t.object = triad.lookup('/class/country')
    JOIN triad.triple AS r ON r.subject = c.object AND r.predicate = triad.lookup('runways')
    GROUP BY c.subject ORDER BY 2 DESC LIMIT 3`);
  assert.deepEqual(linesOf(await board.run(), 'country', 'runways_sum'), expected.sort());
});

test('optional parts and counts of branches', needs('films'), async (t) => {
  const { board } = await start(
    t,
    'films',
    `MATCH (p:person) WHERE p.name IN ['Clint Eastwood', 'Michael Curtiz', 'Mel Blanc'] RETURN DISTINCT p.name AS who`,
  );
  const who = async (): Promise<string[]> => linesOf(await board.run(), 'who');
  await board.pull('p', '← directed_by film');
  await board.toggle('Show in the result');
  assert.deepEqual(await who(), ['Clint Eastwood', 'Michael Curtiz']);
  await board.select('link directed_by');
  await board.press('Optional');
  assert.deepEqual(await who(), ['Clint Eastwood', 'Mel Blanc', 'Michael Curtiz']);
  await board.press('Branch');
  await board.pull('p', '← actor any');
  await board.select('link actor');
  await board.press('Branch');
  await board.select('frame at least 1 of');
  await board.press('Increase branches');
  assert.deepEqual(await who(), ['Clint Eastwood']);
  await board.choose('Count', 'fewer than');
  assert.deepEqual(await who(), ['Mel Blanc', 'Michael Curtiz']);
});

test('a link is pulled between two nodes, and an edit is undone', needs('films'), async (t) => {
  const { board } = await start(
    t,
    'films',
    `MATCH (f:film {name: 'Unforgiven'})-[:starring]->()-[:actor]->(p) RETURN p.name AS who`,
  );
  await board.drag('p', 'typed film f');
  assert.deepEqual(await board.offers(), ['← directed_by film', '↔ any link']);
  await board.press('← directed_by film');
  assert.deepEqual(await board.run(), [{ who: 'Clint Eastwood' }]);
  const joined = await board.text();
  await board.select('untyped any p');
  await board.press('Delete');
  assert.equal(
    await board.text(),
    "MATCH (f:film {name: 'Unforgiven'})-[:starring]->()\nRETURN count(*) AS matches",
  );
  await button(board.page, 'Undo').click();
  assert.equal(await board.text(), joined);
});

test('an untyped node, a stored value as a condition, and a total that loses its node', async (t) => {
  const { board } = await start(t, 'demo');
  await board.press('Any');
  await board.choose('Property to test', 'character');
  await board.press('Ripley');
  await board.pull('node', '← role Film');
  assert.deepEqual(linesOf(await board.run(), 'film'), ['/film/alien']);
  await board.press('Aggregate', 'Keep the top');
  await board.select('link role');
  await board.press('None');
  assert.deepEqual(await board.figures(), [
    'frame none',
    'link role',
    'typed Film',
    'untyped any node',
  ]);
  assert.deepEqual(await board.run(), []);
});

test('an edit of the picture keeps the numbers of the text', async (t) => {
  const match = 'MATCH (f:Film) WHERE f.year / 2.0 = 989.5 AND 9007199254740993 % 2 = 1';
  const { board } = await start(t, 'demo', `${match} RETURN f`);
  await board.select('typed Film f');
  await board.press('year');
  assert.equal(await board.text(), `${match}\nRETURN f, f.year AS f_year`);
});

test('typed text is drawn, and the picture is exported', needs('films'), async (t) => {
  const { board } = await start(t, 'films');
  const { page } = board;
  await setText(
    page,
    `MATCH (f:film) WHERE NOT (f)-[:directed_by]->({@id: '/en/ridley_scott'}) RETURN f`,
  );
  const figures = ['frame none', 'link directed_by', 'specific Ridley Scott', 'typed film f'];
  await eventually(() => board.figures(), figures);

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Export SVG').click(),
  ]);
  const exported = await page.evaluate(
    (text) => {
      const svg = new DOMParser().parseFromString(text, 'image/svg+xml');
      return {
        root: svg.documentElement.localName,
        texts: Array.from(svg.querySelectorAll('text'), (each) => each.textContent).sort(),
        fills: new Set(
          Array.from(svg.querySelectorAll('.outline'), (each) => each.getAttribute('fill')),
        ).size,
        handles: svg.querySelectorAll('.handle').length,
      };
    },
    await readFile(await download.path(), 'utf8'),
  );
  assert.deepEqual(exported, {
    root: 'svg',
    texts: ['Ridley Scott', 'directed_by', 'f', 'film', 'none'],
    fills: 2,
    handles: 0,
  });

  await setText(page, 'MATCH (f:film) RETRN f');
  await eventually(() => page.locator('.cm-lintRange-error').allTextContents(), ['RETRN']);
  assert.equal(
    await page.locator('.studio[inert] .shape.specific .halo').count(),
    1,
    'the last picture stays',
  );
});
