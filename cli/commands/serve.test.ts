import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { callBare, viewerClient } from '../testing/clients.ts';
import { freePortPair, occupyPort, startCommand, startServing } from '../testing/serving.ts';

const TRACE = fixture('dev-16.5');

test('`trace -p PORT` serves MCP on the next port, and Ctrl+C ends it cleanly with a client connected', async () => {
  const port = await freePortPair();
  const command = startCommand(['trace', TRACE, '-p', String(port)]);
  onTestFinished(() => void command.child.kill());
  await command.printed(/query-trace --port \d+\n/);
  expect(command.output.stdout).toContain(`https://trace.nextjs.org?port=${port}\n`);
  expect(await callBare(port + 1, 'query_spans')).toContain('Page 1 of');
  const client = await viewerClient(port);
  expect(await command.stop()).toBe(0);
  await client.closed;
  expect(command.output.stderr).toBe('');
});

test.each([
  ['--port', '--mcp-port'],
  ['--mcp-port', '--port'],
])('%s in use gets one line that names the flag', async (flag, otherFlag) => {
  const { port, release } = await occupyPort();
  const { ended, output } = startCommand(['serve', TRACE, flag, String(port), otherFlag, '0']);
  expect(await ended).toBe(1);
  expect(output).toEqual({
    stdout: '',
    stderr: expect.stringMatching(`^.*Port ${port} is already in use. Choose another with ${flag}.\n$`),
  });
  await release();
});

test.each([
  ['--port', 'http'],
  ['--port', '65536'],
  ['--allow-origin', '*'],
  ['--allow-origin', 'localhost:3000'],
])('%s %s is wrong usage', async (...flag) => {
  expect(await startCommand(['serve', TRACE, '--port', '0', ...flag]).ended).toBe(2);
});

test('a missing file gets the line that `info` prints, and no address', async () => {
  const commands = [['info'], ['serve', '-p', '0'], []].map((args) => startCommand([...args, 'no-such.trace']));
  expect(await Promise.all(commands.map(({ ended }) => ended))).toEqual([1, 1, 1]);
  expect(commands[0].output).toEqual({ stdout: '', stderr: expect.stringMatching(/^.*no-such\.trace.*\n$/) });
  for (const { output } of commands) expect(output).toEqual(commands[0].output);
});

test('standard input is served as it arrives, and an answer says that it is partial until the end', async () => {
  const server = await startServing(['-']);
  onTestFinished(() => void server.child.kill());
  const bytes = readFileSync(TRACE);
  server.child.stdin.write(bytes.subarray(0, bytes.length >> 1));
  const [json, markdown] = await Promise.all([
    callBare(server.mcpPort, 'query_spans', { outputType: 'json' }),
    callBare(server.mcpPort, 'query_spans'),
  ]);
  expect(JSON.parse(json)).toMatchObject({ partial: true, note: expect.stringContaining('still loading'), page: 1 });
  expect(markdown).toMatch(/^> This answer is partial. The trace is still loading/);
  server.child.stdin.end(bytes.subarray(bytes.length >> 1));
  await vi.waitFor(async () => {
    const summary = JSON.parse(await callBare(server.mcpPort, 'trace_summary'));
    expect([summary.spans, summary.partial]).toEqual([10_504, false]);
  }, 30_000);
  expect(await server.stop()).toBe(0);
});

test('Ctrl+C ends it while standard input is open and silent', async () => {
  const server = await startServing(['-']);
  onTestFinished(() => void server.child.kill());
  await callBare(server.mcpPort, 'query_spans');
  expect(await server.stop()).toBe(0);
});

test('when memory runs out, it warns once, and an MCP answer gives the reason', async () => {
  vi.stubEnv('SPANSCOPE_MEMORY_MB', '1');
  onTestFinished(() => void vi.unstubAllEnvs());
  const server = await startServing([fixture('tasks-16.5')]);
  onTestFinished(() => void server.child.kill());
  await vi.waitFor(() => expect(server.output.stderr).toContain('Out of memory'), 20_000);
  const { note } = JSON.parse(await callBare(server.mcpPort, 'trace_summary'));
  expect(note).toMatch(/^Only .* was read, because Spanscope reached its memory limit/);
  await server.stop();
  expect(server.output.stderr.match(/Out of memory/g)).toHaveLength(1);
}, 30_000);
