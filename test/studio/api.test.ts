// The routes that are calls of functions, and saved queries.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { EventSourceParserStream } from 'eventsource-parser/stream';
import { eventually, served } from './support/graph';

const demo = served('demo');

test('a query is asked by GET or by POST', async () => {
  const { server } = await demo();
  const query = 'MATCH (f:Film) WHERE f.year < $year RETURN f.name AS name ORDER BY name';
  const posted = await server.ask('POST /match', { query, params: { year: 1980 } });
  assert.deepEqual(posted.result, [{ name: 'Alien' }, { name: 'Star Wars' }]);
  const options = new URLSearchParams({ query, params: '{"year": 1980}', max: '1' });
  assert.deepEqual((await server.ask(`GET /match?${options.toString()}`)).result, [
    { name: 'Alien' },
  ]);
  const read = await server.ask('POST /read', { query: { name: 'Alien', year: null } });
  assert.deepEqual(read.result, { name: 'Alien', year: 1979 });
});

test('notices come with the result', async () => {
  const { server } = await demo();
  assert.match(
    (await server.ask('POST /match', { query: 'MATCH (n:Flim) RETURN n' })).text,
    /"notices": \[.*Film/,
  );
});

test('documents keep their digits, their order and their quotes', async () => {
  const { graph, server } = await demo();
  const name = `'); DROP TABLE triad.triple; -- "\\ \u{1F3AC}`;
  const body = `{"documents": {"@id": "/odd", "name": ${JSON.stringify(name)}, "serial": 9007199254740993, "tag": ["b", "a"]}}`;
  assert.deepEqual((await server.ask('POST /add', body)).result, ['/odd']);
  assert.match((await server.ask('GET /get?id=/odd')).text, /9007199254740993/);
  await server.ask('POST /replace', { documents: { '@id': '/odd', serial: 2 } });
  await server.ask('POST /remove', { documents: { '@id': '/odd', tag: 'b' } });
  assert.deepEqual(graph.get('/odd'), { '@id': '/odd', name, serial: 2, tag: ['a'] });
  assert.equal((await server.ask('POST /delete', { id: '/odd' })).result, true);
  assert.equal((await server.ask('GET /get?id=/odd')).result, null);
});

test("an error has a fitting status, and the database's code, hint and position", async () => {
  const { server } = await demo();
  const second = await server.ask('POST /add', { documents: { '@id': '/film/alien', year: 1986 } });
  assert.deepEqual([second.status, second.error?.code], [409, '23514']);
  assert.match(second.error?.hint ?? '', /triad\.define\('year'/);
  const syntax = await server.ask('POST /match', { query: 'MATCH (é) RETRN é' });
  assert.deepEqual([syntax.status, syntax.error?.code, syntax.error?.position], [400, '42601', 11]);

  const mistakes: [number, RegExp, string, unknown?][] = [
    [501, /CREATE/, 'POST /match', { query: 'CREATE (n)' }],
    [422, /nested/, 'POST /match', { query: `RETURN ${'('.repeat(500)}` }],
    [400, /"query" is missing/, 'POST /match', {}],
    [400, /no argument "limit"/, 'POST /match', { query: 'RETURN 1', limit: 1 }],
    [400, /bigint/, 'POST /match', { query: 'RETURN 1', max: 'many' }],
    [400, /object of arguments/, 'POST /match', []],
    [400, /invalid JSON/, 'POST /match', '{'],
    [400, /0000/, 'POST /match', { query: 'RETURN 1\0' }],
    [400, /given twice/, 'GET /get?id=/a&id=/b'],
    [400, /hex digits/, 'GET /get?id=%zz'],
    [400, /UTF-8/, 'GET /get?id=%ff'],
    [405, /GET is not allowed/, 'GET /delete?id=/film/alien'],
    [404, /no route/, 'GET /nowhere'],
    [404, /no saved query/, 'GET /saved/nothing'],
    [404, /no saved query/, 'DELETE /saved/triad.triple'],
  ];
  for (const [status, message, request, body] of mistakes) {
    const reply = await server.ask(request, body);
    assert.equal(reply.status, status, `${request}: ${reply.text}`);
    assert.match(reply.error?.message ?? '', message);
  }
});

test('the schema says which properties are found where', async () => {
  const { graph, server } = await demo();
  graph.add({ '@type': 'Town', road: [{ '@id': '/b', '@type': 'Town', '@link': { toll: 5 } }] });
  const { uses } = (await server.ask('GET /schema')).result as { uses: { property: string }[] };
  const of = (name: string): object[] => uses.filter(({ property }) => property === name);
  assert.deepEqual(of('director'), [
    { from: 'Film', property: 'director', holds: 'object', to: 'Person' },
  ]);
  assert.deepEqual(of('character')[0], { via: 'role', property: 'character', holds: 'text' });
  assert.deepEqual(of('toll'), [{ link: 'road', property: 'toll', holds: 'number' }]);
});

test('a query is cancelled when its client leaves', async () => {
  const { graph, server } = await demo();
  const running = (): string =>
    graph.sql(`SELECT count(*) FROM pg_stat_activity
      WHERE datname = current_database() AND application_name = 'triad serve' AND state = 'active'
        AND query LIKE '%triad.match%'`);
  const abort = new AbortController();
  const query = 'UNWIND range(1, 1000000000000) AS i RETURN sum(i % 2)';
  const reply = server.fetch('/match', {
    method: 'POST',
    body: JSON.stringify({ query }),
    signal: abort.signal,
  });
  await eventually(running, '1');
  abort.abort();
  await assert.rejects(reply);
  await eventually(running, '0');
});

test('a connection that the database has ended is replaced', async () => {
  const { graph, server } = await demo();
  await server.ask('GET /session');
  graph.sql(`SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
    WHERE datname = current_database() AND application_name = 'triad serve'`);
  assert.equal((await server.ask('GET /session')).status, 200);
});

test('a saved query sends its members, and then what commits change', async () => {
  const { graph, server } = await demo();
  const query = 'MATCH (f:Film) WHERE f.year > 1984 RETURN f, f.name AS name';
  assert.equal((await server.ask('PUT /saved/late', { query })).status, 201);
  assert.equal((await server.ask('PUT /saved/late', { query })).status, 409);
  const { body } = await server.fetch('/saved/late/events');
  assert.ok(body);
  const events = body
    .pipeThrough(new TextDecoderStream())
    .pipeThrough(new EventSourceParserStream())
    .getReader();
  const next = async (): Promise<unknown[]> => {
    const { value } = await events.read();
    return [value?.event, JSON.parse(value?.data ?? 'null') as unknown];
  };
  const member = (key: string, name: string): object => ({ id: `/film/${key}`, rows: [{ name }] });
  const members = [member('witness', 'Witness'), member('working_girl', 'Working Girl')];
  assert.deepEqual(await next(), ['members', members]);
  assert.deepEqual((await server.ask('GET /saved/late')).result, members);

  graph.sql(`NOTIFY late, '{"left": ["/film/witness"]}'; NOTIFY late, 'hearsay';
    BEGIN; SELECT triad.delete('/film/witness'); ROLLBACK;
    SELECT triad.replace('[{"@id": "/film/alien", "year": 1986}, {"@id": "/film/working_girl", "year": 1900},
                           {"@id": "/film/witness", "name": "Two\\nlines"}]')`);
  assert.deepEqual(await next(), [
    'change',
    {
      entered: [member('alien', 'Alien')],
      changed: [member('witness', 'Two\nlines')],
      left: ['/film/working_girl'],
    },
  ]);

  assert.equal((await server.ask('DELETE /saved/late')).status, 204);
  assert.deepEqual(await next(), [
    'end',
    { error: { code: 'P0002', message: 'there is no saved query late' } },
  ]);
});

test('a tree write gives its statuses, a search its suggestions, and a read its pages', async () => {
  const { server } = await demo();
  const query = { create: 'unless_exists', name: 'Low Tide', type: 'Novel' };
  for (const create of ['created', 'existed']) {
    assert.deepEqual((await server.ask('POST /write', { query })).result, { ...query, create });
  }
  const suggested = (await server.ask('GET /suggest?prefix=tid&type=Novel')).result as {
    name: string;
  }[];
  assert.deepEqual(
    suggested.map(({ name }) => name),
    ['Low Tide'],
  );

  const people = [{ type: 'Person', name: null, sort: 'name', limit: 5 }];
  const page = async (cursor?: string): Promise<{ result: unknown[]; cursor: string }> =>
    (await server.ask('POST /read_page', { query: people, cursor })).result as {
      result: unknown[];
      cursor: string;
    };
  const second = await page((await page()).cursor);
  assert.deepEqual([second.result.length, second.cursor], [4, null]);
});

test('content comes back byte for byte', async () => {
  const { server } = await demo();
  const body = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const stored = await server.fetch('/content', {
    method: 'POST',
    body,
    headers: { 'Content-Type': 'image/png' },
  });
  assert.equal(stored.status, 201);
  const fetched = await server.fetch(stored.headers.get('Location') ?? '');
  assert.equal(fetched.headers.get('Content-Type'), 'image/png');
  assert.deepEqual(new Uint8Array(await fetched.arrayBuffer()), body);
  assert.equal((await server.ask('GET /content/film/alien')).status, 404);
});
