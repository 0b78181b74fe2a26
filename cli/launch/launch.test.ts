// The desktop app itself is started in e2e/launch.spec.ts. Here it cannot start, for one reason after another.
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { root } from '../../scripts/set-up.mjs';
import { http, viewerClient, windowClient } from '../testing/clients.ts';
import { startCommand } from '../testing/serving.ts';
import { electronExecutable } from './runtime.ts';

let folder = '';
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
});
afterEach(() => {
  rmSync(folder, { recursive: true });
  vi.unstubAllEnvs();
});

const script = (name, body) => writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });

async function fallBack(files, env, whileServing = async (_port, _token) => {}) {
  const command = startCommand(files, {
    env: {
      DISPLAY: ':stand-in',
      BROWSER: 'none',
      SPANSCOPE_NO_CACHE: '1',
      ELECTRON_OVERRIDE_DIST_PATH: folder,
      ...env,
    },
  });
  onTestFinished(() => void command.child.kill());
  const [, port, token] = await command.printed(/^http:\/\/127\.0\.0\.1:(\d+)\/\?token=(\S+)(?=\n$)/);
  const { answer } = await (await windowClient(Number(port), token)).ask({ method: 'hello' });
  await expect(viewerClient(Number(port)), 'nothing is served without the token').rejects.toThrow('404');
  await whileServing(Number(port), token);
  expect(await command.stop()).toBe(0);
  return { line: command.output.stderr, tabs: answer.traces.map(({ name }) => name) };
}

describe.skipIf(process.platform !== 'linux')('on Linux, the browser takes over with one line', () => {
  test('without a display', async () => {
    const { line, tabs } = await fallBack([fixture('dev-16.5'), fixture('build-16.5')], { DISPLAY: '' });
    expect(line).toMatch(/^The desktop app cannot start \(there is no display\).*\n$/);
    expect(tabs).toEqual(['dev-16.5.bin.gz', 'build-16.5.bin.gz']);
  });

  test('without a runtime, showing the sample if no file is named', async () => {
    const { line, tabs } = await fallBack([], {});
    expect(line).toMatch(/^.*holds no Electron.*\n$/);
    expect(tabs).toEqual(['Sample: next build']);
  });

  test("keeping the token out of the browser's arguments, which other users can see", async () => {
    script('browser', `printf %s "$1" > ${folder}/part; mv ${folder}/part ${folder}/opened`);
    await fallBack([], { BROWSER: join(folder, 'browser') }, async (port, token) => {
      const { href, search } = new URL(await vi.waitFor(() => readFileSync(join(folder, 'opened'), 'utf8'), 20_000));
      expect(href).not.toContain(token);
      expect(await http(port, `/${search}`)).toMatchObject({ status: 303, headers: { location: `/?token=${token}` } });
      expect((await http(port, `/${search}`)).status, 'it works only once').toBe(401);
    });
  });

  test('when Electron ends before it shows a window', async () => {
    const complaint = 'electron: error while loading shared libraries: libnss3.so: cannot open shared object file';
    script('electron', `echo "$1" > ${folder}/first-argument; echo '${complaint}' >&2; exit 127`);
    expect((await fallBack([fixture('dev-16.5')], {})).line).toMatch(/^.*\(the system lacks libnss3\.so\).*\n$/);
    expect(readFileSync(join(folder, 'first-argument'), 'utf8') === '--no-sandbox\n').toBe(process.getuid() === 0);
  });

  test('and a second one, with the remedy, where the sandbox is forbidden', async () => {
    script(
      'electron',
      "echo 'The SUID sandbox helper binary was found, but is not configured correctly.' >&2; exit 133",
    );
    const helper = `'${folder}/chrome-sandbox'`;
    expect((await fallBack([], {})).line).toContain(`sudo chown root ${helper} && sudo chmod 4755 ${helper}\n`);
  });
});

describe("Electron's runtime", () => {
  function installerThatDoes(source) {
    vi.stubEnv('ELECTRON_OVERRIDE_DIST_PATH', '');
    const electron = join(folder, 'node_modules', 'electron');
    mkdirSync(join(electron, 'dist'), { recursive: true });
    writeFileSync(join(electron, 'package.json'), '{}');
    writeFileSync(join(electron, 'install.js'), `process.chdir(__dirname); const fs = require('fs'); ${source}`);
    return electron;
  }

  test('is downloaded when it is missing', async () => {
    const electron = installerThatDoes("fs.writeFileSync('dist/app', ''); fs.writeFileSync('path.txt', 'app');");
    expect(await electronExecutable(folder)).toContain(join(electron, 'dist', 'app'));
  });

  test('is not used when it was only half unpacked', async () => {
    installerThatDoes("fs.writeFileSync('dist/electron', ''); process.exit(1);");
    await expect(electronExecutable(folder)).rejects.toThrow('could not be downloaded');
  });

  test('is asked for through the proxy, by the real installer, whose complaint is passed on', async () => {
    const real = join(root, 'node_modules', 'electron');
    const electron = installerThatDoes('');
    for (const name of ['install.js', 'package.json', 'checksums.json'])
      copyFileSync(join(real, name), join(electron, name));
    const [mirror, proxy] = [
      createServer((_, response) => response.end()),
      createServer((_, response) => response.writeHead(407).end()),
    ];
    const asked = [];
    mirror.on('connection', () => asked.push('mirror'));
    proxy.on('connection', () => asked.push('proxy'));
    proxy.on('connect', (_, socket) => socket.end('HTTP/1.1 407 Sign in\r\n\r\n'));
    for (const [name, server] of [
      ['ELECTRON_MIRROR', mirror],
      ['http_proxy', proxy],
    ]) {
      await once(server.listen(0, '127.0.0.1').unref(), 'listening');
      vi.stubEnv(name, `http://127.0.0.1:${server.address().port}/`);
    }
    const env = { no_proxy: 'example.invalid', NODE_PATH: dirname(real), electron_config_cache: folder };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    await expect(electronExecutable(folder, 50_000)).rejects.toThrow(/could not be downloaded: \w+/);
    expect([...new Set(asked)]).toEqual(['proxy']);
  });

  test('names the Node that its installer needs', async () => {
    installerThatDoes("throw Object.assign(new Error('require() of ES Module'), { code: 'ERR_REQUIRE_ESM' });");
    await expect(electronExecutable(folder)).rejects.toMatchObject({ remedy: expect.stringContaining('Node 22.12') });
  });

  test('is not waited for when the download hangs', async () => {
    installerThatDoes('setTimeout(() => {}, 2000);');
    await expect(electronExecutable(folder, 50)).rejects.toThrow('still being downloaded');
  });
});
