// Runs the "console" examples of docs/studio.md in order, on the demo graph.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Graph } from './support/graph';

test('the examples print what the manual shows', async () => {
  const { origin, token } = await new Graph('demo').serve();
  const blocks =
    readFileSync('docs/studio.md', 'utf8').match(/(?<=^```console\n).*?(?=^```)/gms) ?? [];
  const examples = blocks.flatMap((block) => block.split(/^\$ /m).slice(1));
  assert.notEqual(examples.length, 0);
  const packed = (text: string): string => text.replace(/\s/g, '');
  for (const example of examples) {
    const [, command = '', shown = ''] = /^(.*?[^\\])\n(.*)$/s.exec(example) ?? [];
    const env = { ...process.env, URL: origin, TOKEN: token };
    const printed = execFileSync('bash', ['-c', command], { env, encoding: 'utf8' });
    assert.equal(
      packed(printed.replaceAll(origin, 'http://127.0.0.1:8743')),
      packed(shown),
      command,
    );
  }
});
