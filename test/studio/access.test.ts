// Who may ask, from where, and how much.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { test } from 'node:test';
import { Graph, type Server, lazy, served } from './support/graph';

const demo = served('demo');

const shared = lazy(async () => {
  const graph = new Graph('demo');
  const [reader, writer, stranger] = [
    graph.addRole('read'),
    graph.addRole('write'),
    graph.addRole('none'),
  ];
  return { graph, reader, writer, stranger, server: await graph.serve('--listen', '127.0.0.1') };
});

const basic = (role: string, password: string): Record<string, string> => ({
  Authorization: `Basic ${Buffer.from(`${role}:${password}`).toString('base64')}`,
});

/** fetch does not let its caller choose these headers. */
async function statusWith(
  server: Server,
  headers: Record<string, string>,
  body?: string,
): Promise<number | undefined> {
  const outgoing = request(`${server.origin}/match?${body ? '' : 'query=RETURN+1'}`, {
    method: body ? 'POST' : 'GET',
    headers: {
      Authorization: `Bearer ${server.token}`,
      'Content-Type': 'application/json',
      ...headers,
    },
  });
  const [response] = (await once(outgoing.end(body), 'response')) as [IncomingMessage];
  response.resume();
  return response.statusCode;
}

test('by default it serves loopback, to whoever has its token', async () => {
  const { graph, server } = await demo();
  assert.match(server.url, /^http:\/\/127\.0\.0\.1:\d+\/\?token=[\da-f]{48}$/);
  const other = await graph.serve();
  for (const Authorization of ['', 'Bearer ', `Bearer ${other.token}`, 'Basic !!']) {
    for (const route of [
      'GET /schema',
      'GET /odata/Film',
      'GET /saved',
      'GET /content/x',
      'POST /add',
    ]) {
      assert.equal((await server.ask(route, undefined, { Authorization })).status, 401, route);
    }
  }
  assert.equal(
    (await server.ask('GET /schema', undefined, basic('anyone', server.token))).status,
    200,
  );
});

test('Host and Origin must be its own, or those of --origin', async () => {
  const { graph, server } = await demo();
  assert.equal(await statusWith(server, { Origin: server.origin }), 200);
  assert.equal(await statusWith(server, { Host: 'localhost:1234' }), 200);
  const foreign: Record<string, string>[] = [
    { Host: 'graph.example' },
    { Host: '127.0.0.1.graph.example' },
    { Origin: 'https://graph.example' },
    { Origin: 'http://127.0.0.1:1' },
    { Origin: 'null' },
    { 'Sec-Fetch-Site': 'cross-site' },
  ];
  for (const headers of foreign)
    assert.equal(await statusWith(server, headers), 403, JSON.stringify(headers));
  const proxied = await graph.serve('--origin', 'https://Graph.example:443/');
  assert.equal(
    await statusWith(proxied, { Host: 'graph.example', Origin: 'https://graph.example' }),
    200,
  );
  assert.equal(
    await statusWith(proxied, { Host: 'graph.example', Origin: 'http://graph.example' }),
    403,
  );
});

test('bodies are limited, and must be JSON', async () => {
  const server = await (await demo()).graph.serve('--max-body', '1KB');
  const bodyOf = (bytes: number): string => '{"query": "RETURN 1"}'.padEnd(bytes);
  const framings: Record<string, string>[] = [{}, { 'Transfer-Encoding': 'chunked' }];
  for (const headers of framings) {
    assert.equal(await statusWith(server, headers, bodyOf(1024)), 200);
    assert.equal(await statusWith(server, headers, bodyOf(1025)), 413);
  }
  assert.equal(await statusWith(server, { 'Content-Type': 'text/plain' }, bodyOf(0)), 415);
  assert.equal(await statusWith(server, { Padding: 'x'.repeat(70_000) }), 431);
});

test('with --listen each has the rights of their own role', async () => {
  const { graph, server, reader, writer, stranger } = await shared();
  assert.equal(server.token, '');
  const add = async (role: string): Promise<number> =>
    (
      await server.ask(
        'POST /add',
        { documents: { '@id': '/new', name: 'New' } },
        basic(role, 'secret'),
      )
    ).status;
  const read = async (role: string, password = 'secret'): Promise<number> =>
    (await server.ask('GET /odata/Film', undefined, basic(role, password))).status;
  assert.deepEqual([await read(reader), await read(stranger)], [200, 403]);
  assert.deepEqual([await add(reader), await add(writer)], [403, 200]);
  assert.equal(graph.sql('SELECT role FROM triad.write ORDER BY id DESC LIMIT 1'), writer);
  // The pool now holds a connection of this role, which a wrong password must not get.
  assert.deepEqual([await read(reader, 'wrong'), await read(reader, '')], [401, 401]);
  // The cluster trusts this role, and so would let anyone be it.
  assert.equal(await read('postgres', 'anything'), 403);
});

test('a session lasts until it is closed', async () => {
  const { server, reader } = await shared();
  assert.equal(
    (await server.ask('POST /session', { role: reader, password: 'wrong' })).status,
    401,
  );
  const opened = await server.ask('POST /session', { role: reader, password: 'secret' });
  const { token, access } = opened.result as { token: string; access: string };
  assert.equal(access, 'read');
  const status = async (route: string): Promise<number> =>
    (await server.ask(route, undefined, { Authorization: `Bearer ${token}` })).status;
  assert.deepEqual(
    [await status('GET /schema'), await status('DELETE /session'), await status('GET /schema')],
    [200, 204, 401],
  );
});

test('the command says why it cannot start', async () => {
  const { graph, server } = await demo();
  const cases: [string[], RegExp][] = [
    [['-d', 'postgres'], /database "postgres" has no graph/],
    [['-d', 'nowhere'], /"nowhere" does not exist/],
    [['-d', graph.name, '--http-port', new URL(server.url).port], /the port is taken/],
    [['-d', graph.name, '--origin', 'graph.example'], /--origin takes a URL/],
    [['-d', graph.name, '--listen', 'localhost:80'], /--http-port has the port/],
  ];
  for (const [options, message] of cases) {
    const { status, stderr } = spawnSync('triad', ['serve', ...options], { encoding: 'utf8' });
    assert.notEqual(status, 0);
    assert.match(stderr, message);
  }
});
