// A database of a test's own, and triad serve on it.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { after } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';

/** Only a fault makes a test wait this long. */
export const PATIENCE_MS = 60_000;

/** Asserts that `read` comes to give `expected`. */
export async function eventually<T>(read: () => T | Promise<T>, expected: T): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  let actual = await read();
  while (!isDeepStrictEqual(actual, expected) && Date.now() < deadline) {
    await setTimeout(50);
    actual = await read();
  }
  assert.deepEqual(actual, expected);
}

function psql(database: string, script: string): string {
  const options = ['-XAtq', '-v', 'ON_ERROR_STOP=1', '-d', database];
  return execFileSync('psql', options, { input: script, encoding: 'utf8' }).trim();
}

/** Those that test/studio/prepare makes. */
export type Template = 'demo' | 'films' | 'routes';

/** The options of a test that needs public data. */
export function needs(template: Template): { skip: string | false } {
  const exists = psql('postgres', `SELECT 1 FROM pg_database WHERE datname = '${template}'`);
  return { skip: exists ? false : `TRIAD_DATA does not hold the ${template}` };
}

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  result?: unknown;
  error?: { code: string; message: string; hint?: string; position?: number };
}

export class Server {
  readonly origin: string;
  readonly token: string;

  /** `url` is what the command has printed. */
  constructor(readonly url: string) {
    this.origin = new URL(url).origin;
    this.token = new URL(url).searchParams.get('token') ?? '';
  }

  fetch(
    path: string,
    init: RequestInit & { headers?: Record<string, string> } = {},
  ): Promise<Response> {
    const headers = {
      Authorization: `Bearer ${this.token}`,
      'Content-Type': 'application/json',
      ...init.headers,
    };
    return fetch(this.origin + path, { ...init, headers });
  }

  /** `request` is a method and a path. A body that is not a string goes as JSON. */
  async ask(request: string, body?: unknown, headers?: Record<string, string>): Promise<Reply> {
    const [method = ''] = request.split(' ');
    const response = await this.fetch(request.slice(method.length + 1), {
      method,
      headers,
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = response.headers.get('Content-Type') === 'application/json';
    return {
      ...(isJson ? (JSON.parse(text) as object) : {}),
      status: response.status,
      headers: response.headers,
      text,
    };
  }
}

const cleanUps: (() => unknown)[] = [];
after(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

export function atEnd(cleanUp: () => unknown): void {
  cleanUps.push(cleanUp);
}

export class Graph {
  readonly name = `test_${randomBytes(4).toString('hex')}`;

  constructor(template: Template) {
    psql('postgres', `CREATE DATABASE ${this.name} TEMPLATE ${template} STRATEGY file_copy`);
    atEnd(() => psql('postgres', `DROP DATABASE ${this.name} (FORCE)`));
  }

  /** In a connection of its own. */
  sql(script: string): string {
    return psql(this.name, script);
  }

  lines(script: string): string[] {
    return this.sql(script).split('\n').filter(Boolean);
  }

  get(id: string): Record<string, unknown> | null {
    return JSON.parse(this.sql(`SELECT triad.get($$${id}$$)`) || 'null') as Record<
      string,
      unknown
    > | null;
  }

  add(documents: object): void {
    this.sql(`SELECT triad.add($json$${JSON.stringify(documents)}$json$)`);
  }

  /** A role whose password, "secret", the cluster checks. */
  addRole(access: 'none' | 'read' | 'write'): string {
    const role = `${access}_${this.name}`;
    this.sql(`CREATE ROLE ${role} LOGIN PASSWORD 'secret' IN ROLE studio_users`);
    if (access !== 'none') this.sql(`SELECT triad.grant('${role}', '${access}')`);
    return role;
  }

  async serve(...options: string[]): Promise<Server> {
    const child = spawn('triad', ['serve', '-d', this.name, '--http-port', '0', ...options], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const exit = once(child, 'exit');
    atEnd(async () => {
      child.kill();
      assert.deepEqual(await exit, [0, null]);
    });
    for await (const url of createInterface(child.stdout)) return new Server(url);
    throw new Error('triad serve has printed no URL');
  }
}

/** Makes its value at the first use, so that a test that is skipped makes none. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

export function served(template: Template): () => Promise<{ graph: Graph; server: Server }> {
  return lazy(async () => {
    const graph = new Graph(template);
    return { graph, server: await graph.serve() };
  });
}
