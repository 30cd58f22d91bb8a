// node run.js ENGINE JOB.json: loads the job's tables into one engine, times its queries, and prints
// the results as JSON. Each engine needs a process of its own, since Kùzu and Ladybug clash.
import { readFileSync, writeSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { clearTimeout, setTimeout } from 'node:timers';

const THREADS = 2;

// An engine is a function that runs a query within a time limit, and leaves the result in the engine.
// That gives the number of rows, and a function that fetches the first value.
async function openDuckDb(tables) {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create(':memory:', { threads: `${THREADS}` })).connect();
  for (const { name, path } of tables) {
    await connection.run(`CREATE TABLE ${name} AS FROM read_csv('${path}', header = true)`);
  }
  return async (text, limit) => {
    const timer = setTimeout(() => connection.interrupt(), limit);
    try {
      const result = await connection.run(text);
      return { rows: result.rowCount, first: async () => (await result.getRows())[0][0] };
    } finally {
      clearTimeout(timer);
    }
  };
}

async function openGraphEngine(module, tables) {
  const { Database, Connection } = (await import(module)).default;
  const connection = new Connection(new Database(':memory:', 8 * 2 ** 30), THREADS);
  for (const statement of tables.flatMap(({ declaration }) => declaration ?? [])) {
    connection.querySync(statement);
  }
  for (const { copy } of tables.filter((table) => table.copy)) {
    connection.querySync(copy);
  }
  return async (text, limit) => {
    connection.setQueryTimeout(Math.ceil(limit));
    const result = connection.querySync(text);
    return {
      rows: result.getNumTuples(),
      first: async () => Object.values(result.getNextSync())[0],
      close: () => result.close(),
    };
  };
}

// The best of several runs. There are fewer of a slow query.
async function measure(run, text, limit) {
  let best = { milliseconds: Infinity };
  for (let runs = 0, spent = 0; runs < 7 && spent < 1500; runs++) {
    const start = performance.now();
    const result = await run(text, limit);
    const milliseconds = performance.now() - start;
    spent += milliseconds;
    if (milliseconds < best.milliseconds) {
      best = { milliseconds, answer: `${result.rows === 1 ? await result.first() : result.rows}` };
    }
    result.close?.();
  }
  return best;
}

const [engine, jobPath] = process.argv.slice(2);
const { tables, queries } = JSON.parse(readFileSync(jobPath, 'utf8'));
const run = await (engine === 'duckdb' ? openDuckDb(tables) : openGraphEngine(engine, tables));
const results = [];
for (const { text, limit } of queries) {
  results.push(await measure(run, text, limit).catch((error) => ({ error: error.message })));
}
writeSync(1, JSON.stringify(results));
// The graph engines may crash while they are torn down.
process.kill(process.pid, 'SIGKILL');
