// A real recording through `info` and MCP. Its worker leaked until it met Node's heap limit of 4,144 MiB.
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { callBare } from '../testing/clients.ts';
import { startCommand, startLoaded } from '../testing/serving.ts';

const FILE = fileURLToPath(new URL('../../fixtures/recordings/heap-limit-16.5.spanscope.xz', import.meta.url));

test('info leads with the memory of all processes, and says how each ended', async () => {
  const { ended, output } = startCommand(['info', FILE]);
  expect(await ended).toBe(0);
  expect(output.stdout).toMatch(/^Peak memory +4\.\d\d GB of \S+ GB resident, all processes$/m);
  expect(output.stdout).toMatch(/^static worker .* of 4\.35 GB +heap limit, in prerender \/shop$/m);
}, 60_000);

test('MCP’s peak is in its series, where the processes add up to it', async () => {
  const server = await startLoaded([FILE]);
  try {
    const { peakResident, peakResidentAtMs, build } = JSON.parse(await callBare(server.mcpPort, 'trace_summary'));
    const { timeMs, total, processes } = JSON.parse(await callBare(server.mcpPort, 'memory_series')).allProcesses;
    const at = total.indexOf(peakResident);
    expect(timeMs[at]).toBe(peakResidentAtMs);
    expect(processes.map(({ role }) => role)).toEqual(['Next.js', 'static worker']);
    expect(processes[0].resident[at] + processes[1].resident[at]).toBe(peakResident);
    expect(build.deaths).toMatchObject([{ cause: 'heap limit' }]);
  } finally {
    await server.stop();
  }
}, 60_000);
