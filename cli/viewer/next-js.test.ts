// Holds our viewer socket against a recording of Next.js 16.5.2's. With NEXT_DIR naming a folder in which `next` is
// installed, it also compares every pair of modes with the real server; RECORD=1 then writes the recording anew.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { fixture, fixtureBytes } from '../../fixtures/index.mjs';
import { viewerClient } from '../testing/clients.ts';
import { freePortPair, startLoaded } from '../testing/serving.ts';
import { answerTo, cases, expectSame } from './testing/peer.ts';

const { NEXT_DIR, RECORD } = process.env;
const RECORDED_CASES = cases(150, 7);

describe.each(['build-16.5', 'dev-16.5'])('%s', (name) => {
  const recording = new URL(`testing/${name}.json.br`, import.meta.url);
  let server: Awaited<ReturnType<typeof startLoaded>>;
  let ours: Awaited<ReturnType<typeof viewerClient>>;
  beforeAll(async () => {
    server = await startLoaded([fixture(name)]);
    ours = await viewerClient(server.port);
  }, 60_000);
  afterAll(() => server.stop());

  async function compare(asked, theirs) {
    try {
      return expectSame(asked, theirs, await answerTo(ours, asked, theirs.max));
    } catch (error) {
      expect
        .soft(`${JSON.stringify(asked)} ${error.message} ${JSON.stringify(error.actual)?.slice(0, 500)}`)
        .toBe('the same');
      return 0;
    }
  }

  test.skipIf(!NEXT_DIR)(
    'the real server gives the same lines (needs NEXT_DIR)',
    { timeout: 600_000 },
    async (context) => {
      const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
      writeFileSync(join(folder, 'trace'), fixtureBytes(name));
      const port = await freePortPair();
      const next = spawn(
        process.execPath,
        [join(NEXT_DIR, 'node_modules/next/dist/bin/next'), 'internal', 'trace', 'trace', '-p', String(port)],
        {
          cwd: folder,
          env: { ...process.env, NEXT_TELEMETRY_DISABLED: '1' },
        },
      );
      context.onTestFinished(async () => {
        next.kill('SIGKILL');
        await once(next, 'exit');
        rmSync(folder, { recursive: true });
      });
      let printed = '';
      next.stdout.on('data', (chunk) => {
        printed += chunk;
      });
      await vi.waitUntil(() => /Initial read completed|\[2K\d+ spans.*\n/.test(printed), 60_000);
      const theirs = await viewerClient(port);

      let boxes = 0;
      const all = cases(2000, 1);
      for (const asked of all) boxes += await compare(asked, await answerTo(theirs, asked));
      console.log(`${name}: ${all.length} requests, ${boxes} boxes`);
      if (!RECORD) return;
      const answers = [];
      for (const asked of RECORDED_CASES) answers.push({ asked, answer: await answerTo(theirs, asked) });
      writeFileSync(recording, brotliCompressSync(JSON.stringify({ version: 1, answers })));
    },
  );

  test('the recording of Next.js has the same lines', async () => {
    const { answers } = JSON.parse(brotliDecompressSync(readFileSync(recording)).toString());
    expect(answers.map(({ asked }) => asked)).toEqual(RECORDED_CASES);
    let boxes = 0;
    for (const { asked, answer } of answers) boxes += await compare(asked, answer);
    expect(boxes).toBeGreaterThan(answers.length * 50);
  });
});
