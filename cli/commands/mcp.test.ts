// The figures are those that Next.js 16.5.2's own server gives.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { BIN, startCommand } from '../testing/serving.ts';

const [BUILD, DEV] = [fixture('build-16.5'), fixture('dev-16.5')];
const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function connect(files, mode) {
  const client = new Client({ name: 'test', version: '1' }, { versionNegotiation: { mode } });
  const transport = { command: process.execPath, args: [BIN, 'mcp', ...files], env: process.env };
  await client.connect(new StdioClientTransport(transport));
  onTestFinished(() => client.close());
  /** Asks again for as long as a trace is loading. */
  async function text(name, input = {}) {
    const [{ text: answer }] = (await client.callTool({ name, arguments: input })).content;
    return answer.includes('still loading') ? text(name, input) : answer;
  }
  return { client, text, json: async (name, input) => JSON.parse(await text(name, input)) };
}

test.each(['legacy', { pin: '2026-07-28' }])('a %j client chooses a trace by number, name or path', async (mode) => {
  const { client, text, json } = await connect([BUILD, DEV], mode);
  expect(client.getInstructions()).toContain(`1 is ${BUILD}, 2 is ${DEV}`);
  expect((await json('trace_summary')).spans).toBe(17_492);
  for (const trace of [2, '2', basename(DEV), DEV]) expect((await json('trace_summary', { trace })).spans).toBe(10_504);
  for (const trace of [3, BIN]) expect(await text('trace_summary', { trace })).toMatch(/^There is no trace/);
});

test('every tool says whether the trace that it was asked about is partial, even one that was just cut', async () => {
  const cut = join(folder, 'cut.bin.gz');
  writeFileSync(cut, readFileSync(DEV).subarray(0, -5000));
  const { client, text, json } = await connect([DEV, cut], 'legacy');
  const { tools } = await client.listTools();
  expect(tools.length).toBeGreaterThan(6);
  for (const { name } of tools) {
    const about = (trace) => json(name, { trace, before: 1, after: trace, outputType: 'json' });
    expect(await about(2), name).toMatchObject({ partial: true, note: expect.stringContaining('is cut off') });
    expect((await about(1)).partial, name).toBe(false);
  }
  expect(await text('query_spans', { trace: 2 })).toMatch(/^> This answer is partial.*is cut off/);
});

test('it ends quietly when its input is closed', async () => {
  const { child, ended, output } = startCommand(['mcp', DEV]);
  child.stdin.end();
  expect([await ended, output]).toEqual([0, { stdout: '', stderr: '' }]);
});

test.each([
  ['-', 2],
  ['no-such.trace', 1],
])('%s is refused with status %i', async (file, status) => {
  const { ended, output } = startCommand(['mcp', file]);
  expect([await ended, output.stdout]).toEqual([status, '']);
});
