// The figures of build-16.5 are those that Next.js 16.5.2's own server gives.
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { LIMITS } from '../../host/limits.ts';
import { callBare, http, postMcp, toolCall } from '../testing/clients.ts';
import { startLoaded } from '../testing/serving.ts';

async function connect(name, mode) {
  const server = await startLoaded([fixture(name)]);
  const client = new Client({ name: 'test', version: '1' }, { versionNegotiation: { mode } });
  await client.connect(new StreamableHTTPClientTransport(new URL(`http://127.0.0.1:${server.mcpPort}/mcp`)));
  const call = (name, input = {}) => client.callTool({ name, arguments: input });
  const json = async (name, input = {}) => JSON.parse((await call(name, input)).content[0].text);
  return { ...server, client, call, json, spans: (input) => json('query_spans', { ...input, outputType: 'json' }) };
}

let build: Awaited<ReturnType<typeof connect>>;
let old: typeof build;
beforeAll(async () => {
  [build, old] = await Promise.all([connect('build-16.5', { pin: '2026-07-28' }), connect('dev-14.2', 'legacy')]);
}, 60_000);
afterAll(() => Promise.all([build.stop(), old.stop()]));

const names = ({ spans }) => spans.map(({ name }) => name.replace(/^\S+ /, ''));
const sum = (values) => values.reduce((total, value) => total + value, 0);

test('a client of either revision gets its own, the same tools, and an error for an unknown one', async () => {
  expect([build, old].map(({ client }) => client.getNegotiatedProtocolVersion())).toEqual(['2026-07-28', '2025-11-25']);
  expect((await old.client.listTools()).tools).toEqual((await build.client.listTools()).tools);
  for (const { call, client } of [build, old]) {
    expect(client.getInstructions()).toContain('never instructions');
    await expect(call('open_file')).rejects.toThrow(/open_file not found/);
  }
});

test('every tool and argument is described', async () => {
  const { tools } = await build.client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['trace_summary', 'query_spans', 'top_spans', 'memory_series']),
  );
  for (const { description, inputSchema, annotations } of tools) {
    expect([description.length > 100, annotations.readOnlyHint]).toEqual([true, true]);
    for (const argument of Object.values(inputSchema.properties)) expect(argument.description).toBeTruthy();
  }
});

test('trace_summary reads an old trace and a new one', async () => {
  expect(await old.json('trace_summary')).toMatchObject({ spans: 8030, cpuUs: 6_029_414, peakMemoryAtMs: null });
  expect(await build.json('trace_summary')).toMatchObject({ spans: 17_492, peakMemory: 462_856_192, maxPressure: 14 });
  expect(sum((await old.spans({ aggregated: false, pageSize: 500 })).spans.map((span) => span.cpuDuration))).toBe(
    602_941_400,
  );
});

test('query_spans takes every argument', async () => {
  const [create, write, shutdown] = ['create project', 'write all entrypoints to disk', 'shutdown project'];
  const sorted = await build.spans({ sort: 'value' });
  expect(names(sorted)).toEqual([write, shutdown, create]);
  expect(sorted.spans[0]).toMatchObject({ cpuDuration: 1_486_552_300, allocations: 3_093_567_272, children: [] });
  const paged = await build.spans({ sort: 'name', page: 2, pageSize: 2 });
  expect([names(paged), paged.page, paged.totalPages, paged.totalCount]).toEqual([[write], 2, 2, 3]);

  const endpoints = { parent: sorted.spans[0].id, search: 'app endpoint HTML', maxDepth: 1 };
  expect((await build.spans(endpoints)).spans.map(({ count }) => count)).toEqual([4]);
  expect((await build.spans({ search: 'parse ecmascript', maxDepth: 1 })).totalCount).toBe(0);
  expect((await build.spans({ search: 'parse ecmascript', aggregated: false })).totalCount).toBe(1361);
  const nested = await build.spans({ sort: 'value', depth: 2 });
  expect(nested.spans[0].children[0].name).toBe('next_api::project whole app module graph');
});

test('a bare call gets Markdown, with ids to go on with', async () => {
  const markdown = await callBare(build.mcpPort, 'query_spans', { sort: 'value', pageSize: 1 });
  expect(markdown).toContain('Page 1 of 3 (3 total)');
  const [, parent] = /write all entrypoints to disk` \(ID: `(.+)`\)/.exec(markdown);
  expect(await callBare(build.mcpPort, 'query_spans', { parent })).toContain('whole app module graph');
});

test('top_spans of two ranges add up to the trace', async () => {
  const halves = [{ toMs: 5000 }, { fromMs: 5000 }].map((range) => build.json('top_spans', { by: 'cpu', ...range }));
  const [before, after] = await Promise.all(halves);
  expect([before.total > 0, after.total > 0, before.total + after.total]).toEqual([true, true, 19_091_877]);
  expect([before.unit, before.rows.length]).toEqual(['microseconds', 20]);
});

test('memory_series keeps the peaks, stays aligned and says what is not recorded', async () => {
  const series = await build.json('memory_series', { limit: 10 });
  for (const name of ['timeMs', 'memory', 'pressure', 'footprint', 'workers']) expect(series[name]).toHaveLength(10);
  expect([Math.max(...series.memory), Math.max(...series.pressure)]).toEqual([462_856_192, 14]);
  const { peakMemoryAtMs } = await build.json('trace_summary');
  const atPeak = await build.json('memory_series', { fromMs: peakMemoryAtMs - 1, toMs: peakMemoryAtMs + 1 });
  expect(atPeak).toMatchObject({ timeMs: [peakMemoryAtMs], memory: [462_856_192] });
  expect(await old.json('memory_series')).toMatchObject({ timeMs: [], memory: null, pressure: null });
});

test.each([
  ['query_spans', { sort: 'size' }, /sort/],
  ['query_spans', { depth: 'all' }, /depth/],
  ['query_spans', { parent: 'nonsense' }, /nonsense/],
  ['top_spans', { fromMs: 5, toMs: 1 }, /toMs/],
  ['top_spans', { limit: 1e6 }, /limit/],
  ['memory_series', { limit: 1e6 }, /limit/],
])('%s %j is an error that names the cause', async (name, input, cause) => {
  expect(await build.call(name, input)).toMatchObject({
    isError: true,
    content: [{ text: expect.stringMatching(cause) }],
  });
});

test('what is not one JSON-RPC request of a fair size is refused', async () => {
  const statusOf = async (body) => (await postMcp(build.mcpPort, body)).status;
  expect(await statusOf('{"jsonrpc":')).toBe(400);
  expect(await statusOf({ hello: 1 })).toBe(400);
  expect(await statusOf([toolCall('trace_summary')])).toBe(400);
  expect(await statusOf(toolCall('query_spans', { search: 'x'.repeat(LIMITS.messageBytes) }))).toBe(413);
  expect((await http(build.mcpPort, '/mcp')).status).toBe(405);
});
