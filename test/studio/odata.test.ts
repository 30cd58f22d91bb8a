// OData over HTTP, first as a stock client speaks it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { OData } from '@odata/client';
import { type Server, needs, served } from './support/graph';

const demo = served('demo');
const routes = served('routes');

function clientOf({ origin, token }: Server): ReturnType<typeof OData.New4> {
  return OData.New4({
    serviceEndpoint: `${origin}/odata/`,
    credential: { username: 'token', password: token },
  });
}

test('a stock client reads and writes', async () => {
  const { graph, server } = await demo();
  graph.sql(
    `SELECT triad.add('{"isbn": "1", "title": "Mort", "author": ["Pratchett"], "pages": 243}', 'Book', 'isbn')`,
  );
  const books = clientOf(server).getEntitySet<{ title: string; author: string[]; pages: number }>(
    'Book',
  );

  const created = await books.create({
    isbn: '2',
    title: "O'Neil & Sons",
    author: ['B', 'A'],
    pages: 412,
  });
  assert.deepEqual(created.author, ['B', 'A']);
  assert.equal(await books.count(), 2);
  const long = await books.query(
    books.newOptions().filter(books.newFilter().property('pages').gt(300)).select('title'),
  );
  assert.deepEqual(long, [{ '@id': '/Book/2', title: "O'Neil & Sons" }]);

  await books.update('2', { pages: 100, author: ['C'] });
  assert.equal((await books.retrieve('2')).pages, 100);
  assert.deepEqual(graph.get('/Book/2')?.author, ['C']);

  await books.delete('2');
  assert.equal(graph.get('/Book/2'), null);
  await assert.rejects(books.retrieve('2'), /there is no entity/);
  await assert.rejects(books.create({ isbn: '1', title: 'Eric' }), /cannot take a second value/);
});

test('a stock client finds the published figures of air-routes', needs('routes'), async () => {
  const airports = clientOf((await routes()).server).getEntitySet<{
    country: string;
    runways: number;
  }>('airport');
  assert.equal(await airports.count(airports.newFilter().property('country').eqString('FR')), 59);
  assert.equal((await airports.query(airports.newFilter().property('runways').ge(6))).length, 6);
});

test('the root, $metadata and $count have their own forms', async () => {
  const { server } = await demo();
  assert.match((await server.ask('GET /odata/')).text, /"name" ?: "Film"/);
  const metadata = await server.ask('GET /odata/$metadata');
  assert.equal(metadata.headers.get('Content-Type'), 'application/xml');
  assert.match(metadata.text, /^<\?xml.*<EntitySet Name="Film"/s);
  assert.equal((await server.ask('GET /odata/Film/$count?$filter=year+lt+1980')).text, '2');
});

test('a created entity is where Location says, and can be bound to another', async () => {
  const { graph, server } = await demo();
  const created = await server.ask('POST /odata/Studio?key=name', {
    '@odata.type': '#Studio',
    name: "Ladd's A/B 100%",
    'founder@odata.bind': "Person('%2Fperson%2Fweir')",
  });
  assert.equal(created.status, 201);
  const path = created.headers.get('Location')?.slice(server.origin.length) ?? '';
  assert.match((await server.ask(`GET ${path}`)).text, /"name": "Ladd's A\/B 100%"/);
  assert.deepEqual(graph.get("/Studio/Ladd's A$002FB 100%")?.founder, { '@id': '/person/weir' });
});

test('the schema of a property can be patched', async () => {
  const { graph, server } = await demo();
  const add = async (): Promise<number> =>
    (await server.ask('POST /odata/Film', { '@id': '/film/witness', year: 1986 })).status;
  assert.equal(await add(), 409);
  assert.equal(
    (await server.ask("PATCH /odata/$schema('year')", { cardinality: 'collection' })).status,
    200,
  );
  assert.equal(await add(), 201);
  assert.deepEqual(graph.get('/film/witness')?.year, [1985, 1986]);
  assert.equal(
    (await server.ask("PATCH /odata/$schema('year')", { cardinality: 'scalar' })).status,
    409,
  );
});

test('a mistake gets its status, and a hint that can be read', async () => {
  const { server } = await demo();
  const { error } = await server.ask("GET /odata/Film?$filter=director/name eq 'Pé'");
  assert.match(error?.hint ?? '', /^Film\?\$filter=director\/any\(\w+: \w+\/name eq 'Pé'\)$/);
  const alien = "/odata/Film('%2Ffilm%2Falien')";
  const mistakes: [number, string, unknown?][] = [
    [404, 'GET /odata/Nothing'],
    [404, "PATCH /odata/Film('none')", { name: 'x' }],
    [404, "DELETE /odata/Person('%2Ffilm%2Falien')"],
    [404, "GET /odata/$schema('none')"],
    [400, `PATCH ${alien}`, { '@id': '/film/witness' }],
    [400, 'POST /odata/Film', [1]],
    [400, "PATCH /odata/$schema('year')", { colour: 'red' }],
    [405, 'DELETE /odata/Film'],
    [405, `PUT ${alien}`, {}],
    [501, `DELETE ${alien}?$filter=false`],
    [501, 'GET /odata/Film?$apply=groupby((year))'],
  ];
  for (const [status, request, body] of mistakes) {
    const reply = await server.ask(request, body);
    assert.equal(reply.status, status, `${request}: ${reply.text}`);
  }
});
