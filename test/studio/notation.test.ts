// A pattern that is drawn and written again means the same. This runs the page's code without a
// browser.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import { call } from '../../src/studio/page/api/client';
import { format, parse } from '../../src/studio/page/api/syntax';
import { type Drawing, all } from '../../src/studio/page/draw/drawing';
import { remove } from '../../src/studio/page/draw/edits';
import { setNeed } from '../../src/studio/page/draw/framing';
import { readTree } from '../../src/studio/page/draw/read_tree';
import { writeTree } from '../../src/studio/page/draw/write_tree';
import { Graph, lazy } from './support/graph';

const connect = lazy(async () => {
  const { origin, token } = await new Graph('demo').serve();
  const absoluteFetch = fetch;
  Object.assign(globalThis, {
    fetch: (path: string, init: RequestInit) => absoluteFetch(origin + path, init),
    localStorage: { getItem: () => token },
  });
});

async function draw(text: string): Promise<Drawing> {
  await connect();
  return readTree(await parse(text), new AbortController().signal);
}

const textOf = (drawing: Drawing): Promise<string> => format(writeTree(drawing) ?? {});

async function rowsOf(query: string): Promise<string[]> {
  return (await call<unknown[]>('match', { query })).map((row) => JSON.stringify(row)).sort();
}

const DRAWN = [
  'MATCH (f:Film) WHERE 1980 <= f.year < 1986 RETURN f.name ORDER BY f.name DESC SKIP 1 LIMIT 1',
  'MATCH (f:Film)-[:director]->(d)',
  'MATCH (a)-[:director]->(d)<-[:director]-(b) RETURN a.name, b.name',
  'MATCH (a)-[:director]->(d) MATCH (d)<-[:director]-(b) WHERE a.year <= b.year RETURN a.name, b.name',
  "MATCH (f {year: 1979}), (:Person {name: 'Peter Weir'})<-[r:director|actor]-(g WHERE g.year > f.year) RETURN g, type(r)",
  'MATCH (p:Person) OPTIONAL MATCH (p)<-[:director]-(f) WHERE f.year > 1980 OPTIONAL MATCH (f)-[:role]->(r) RETURN p, f, r',
  'OPTIONAL MATCH (f:Film {year: 1900}) RETURN f',
  'MATCH (p:Person) WHERE NOT EXISTS { (p)<-[:director]-(x) } AND EXISTS { MATCH (p)<-[:actor]-(x) WHERE NOT (x)<-[:role]-({year: 1977}) } RETURN p',
  'MATCH (p:Person) WHERE (p)<-[:director]-({year: 1979}) OR p.name STARTS WITH "C" RETURN p',
  'MATCH (p:Person) WHERE EXISTS { (p:Film) } OR true AND NOT EXISTS { (p {name: "Peter Weir"})<--() } RETURN p',
  "MATCH (p:Person) MATCH AT LEAST 2 OF ({ (p)<-[:director]-(f) }, { (p)<-[:actor]-() }, p.name < 'M') AS met RETURN p, f, met",
  'MATCH (f:Film) WHERE BETWEEN 1 AND 1 OF (f.year > 1980, { (f)-[:director]->({@id: "/person/scott"}) }) RETURN f',
  "MATCH w = ANY SHORTEST ({name: 'Alien'})-[*1..6]-(:Film {year: 1985}) RETURN length(w)",
  "MATCH (f:Film)-[r*2 WHERE type(r) <> 'director']->(p) WHERE size(r) = 2 RETURN f, p",
  'MATCH (f:Film)-[:director]->(d) LET n = count(DISTINCT f) PER (d) FILTER n >= 1 AND n < 2 RETURN d, n',
  'MATCH (d)<-[:director]-(f)-[:role]->() LET y = sum(f.year FOR EACH f) PER (d) KEEP BOTTOM 2 (d) BY y RETURN DISTINCT d, y',
  'MATCH (f:Film)-[:director]->(d) KEEP TOP 1 (f) BY f.year PER (d) RETURN f',
];

const KEPT_AS_TEXT = [
  'MATCH (d)<-[:director]-(f) WITH d, count(f) AS n WHERE n > 1 MATCH (d)<--(g) RETURN g',
  'MATCH (d)<-[:director]-(f)-[:role]->() LET n = count(f) PER (d) RETURN d, n',
  'MATCH (n:Film|Person) RETURN count(n)',
  'MATCH (p) MATCH (p:Person) RETURN count(p)',
  'MATCH (f:Film) (()-[:role]->()-[:actor]->()){1,2} (p) RETURN p',
  'MATCH (p:Person) MATCH ALL OF ({ (p)<-[:director]-(f) }, { (f)-[:role]->({character: "Ripley"}) }) RETURN p, f',
  'UNWIND [1979, 1982] AS year MATCH (f {year: year}) RETURN f',
];

for (const text of [...DRAWN, ...KEPT_AS_TEXT]) {
  test(text, async () => {
    const drawing = await draw(text);
    assert.equal(all(drawing, 'note').length > 0, KEPT_AS_TEXT.includes(text));
    const expected = await rowsOf(text);
    assert.notEqual(expected.length, 0);
    assert.deepEqual(await rowsOf(await textOf(drawing)), expected);
  });
}

test('after any one edit of those, the query still runs', async () => {
  const failures: string[] = [];
  for (const text of DRAWN) {
    const drawing = await draw(text);
    const needs = ['required', 'optional', 'absent', 'branch'] as const;
    const edited = [
      ...all(drawing, 'link').flatMap((link) => needs.map((need) => setNeed(drawing, link, need))),
      ...[...drawing.pieces, ...drawing.steps].map(({ key }) => remove(drawing, key)),
    ];
    for (const each of edited.filter(writeTree)) {
      const query = await textOf(each);
      await rowsOf(query).catch((error: unknown) => failures.push(`${query}: ${String(error)}`));
    }
  }
  assert.deepEqual(failures, []);
});

test('a second round changes no pattern of the manual', async () => {
  const pages = readdirSync('docs').filter((name) => name.endsWith('.md'));
  const manual = pages.map((name) => readFileSync(`docs/${name}`, 'utf8')).join('');
  const patterns = Array.from(
    manual.matchAll(/triad\.match\(\$\$(.*?)\$\$/gs),
    ([, text = '']) => text,
  );
  assert.ok(patterns.length > 10);
  for (const text of patterns.filter((each) => !each.includes('UNION'))) {
    const once = await textOf(await draw(text));
    assert.equal(await textOf(await draw(once)), once);
  }
});
