// Real traces of large builds: the user's own, and one that Next.js makes here, of a page that takes in a whole library
// of icons, some 12,000 modules.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const NEXT_VERSION = '16.5.3';

const FILES = {
  'package.json': JSON.stringify({
    private: true,
    dependencies: { next: NEXT_VERSION, react: '19', 'react-dom': '19', '@tabler/icons-react': '3' },
  }),
  'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
  'app/page.js': 'import { Icon } from \'./named-icon\';\nexport default () => <Icon name="IconBolt" />;',
  'app/named-icon.js':
    "'use client';\nimport * as icons from '@tabler/icons-react';\nexport const Icon = ({ name }) => String(name in icons && typeof icons[name]);",
};

const LEVELS = {
  build: { NEXT_TURBOPACK_TRACING: '1' },
  tasks: { NEXT_TURBOPACK_TRACING: 'turbo-tasks', TURBO_TASKS_AVAILABLE_PARALLELISM: '16' },
};

/** A file that is there already is used as it is. */
export function realTrace(folder, level) {
  const path = join(folder, `icons-${level}.bin`);
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  const app = join(folder, 'icons-app');
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(app, name)), { recursive: true });
    writeFileSync(join(app, name), text);
  }
  const options = {
    cwd: app,
    stdio: ['ignore', 2, 2],
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: '1', ...LEVELS[level] },
  };
  execSync('npm install --no-audit --no-fund', options);
  rmSync(join(app, '.next'), { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/next/dist/bin/next', 'build'], options);
  renameSync(join(app, '.next-profiles/trace-turbopack.bin'), path);
  return path;
}

/** The traces that the user has put into a folder. Few versions of Next.js read another's, so a name may say which to use. */
export const tracesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.bin'))
    .map((title) => ({ title, path: join(folder, title), next: /@([\d.]+)\.bin$/.exec(title)?.[1] ?? NEXT_VERSION }));
