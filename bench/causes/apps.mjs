// Small Next.js apps, each with known reasons for a slow build, and with the change that `explain` advises for each.
// An app is { files, command?, causes }. A cause is { kind, culprit, edit?, fix }, where `fix` holds the files to replace.
// An app with `cache`, which is { state, fix }, is recorded on its second build.
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const folder = (count, path, text) => Object.fromEntries(times(count, (index) => [path(index), text(index)]));
const page = (imports, body) => `${imports}\nexport default async function Page() { return <main>{${body}}</main> }\n`;
/** Statements that use this much CPU time, however busy the machine is. */
const work = (ms) =>
  `{ const end = process.cpuUsage().user + ${ms * 1000}; let sum = 0; while (process.cpuUsage().user < end) for (let n = 0; n < 1e5; n++) sum += Math.sin(n); globalThis.sum = sum }`;
const WEBPACK = 'next build --webpack';

export const packages = {
  next: '16.5.3',
  react: '19',
  'react-dom': '19',
  '@phosphor-icons/react': '2',
  'aws-sdk': '2',
  sass: '1',
  typescript: '5',
  '@types/node': '20',
  '@types/react': '19',
  tailwindcss: '4',
  '@tailwindcss/postcss': '4',
};

export const base = {
  'package.json': '{"name":"site","private":true}',
  'src/app/layout.jsx': 'export default ({ children }) => <html lang="en"><body>{children}</body></html>\n',
  'src/app/page.jsx': page('', "'start'"),
};

const icons = {
  files: {
    'src/app/(site)/gallery/page.jsx': page("import { Badge } from '../../../ui/badge'", '<Badge name="Star" />'),
    'src/ui/badge.jsx':
      "'use client'\nimport * as icons from '@phosphor-icons/react'\nexport function Badge({ name }) { const Icon = icons[name]; return <Icon /> }\n",
  },
  causes: [
    {
      kind: 'package',
      culprit: '@phosphor-icons/react',
      edit: 'src/ui/badge.jsx',
      fix: {
        'src/ui/badge.jsx':
          "'use client'\nimport { Star } from '@phosphor-icons/react/dist/csr/Star'\nexport const Badge = () => <Star />\n",
      },
    },
  ],
};

const sdk = {
  files: {
    'src/app/api/upload/route.js':
      "import { bucket } from '../../../server/storage'\nexport const POST = () => Response.json(bucket().config.region)\n",
    'src/server/storage.js': "import AWS from 'aws-sdk/lib/aws.js'\nexport const bucket = () => new AWS.S3()\n",
    'next.config.js': "module.exports = { transpilePackages: ['aws-sdk'] }\n",
  },
  causes: [
    {
      kind: 'package',
      culprit: 'aws-sdk',
      edit: 'src/server/storage.js',
      fix: { 'next.config.js': "module.exports = { serverExternalPackages: ['aws-sdk'] }\n" },
    },
  ],
};

const places = JSON.stringify(
  times(90_000, (id) => ({ id, label: `place ${id}`, box: [id / 7, id % 89, { z: -id }] })),
);
const table = {
  files: {
    'src/app/map/page.jsx': page("import { Pins } from '../../ui/pins'", '<Pins />'),
    'src/ui/pins.jsx':
      "'use client'\nimport { places } from '../generated/places'\nexport const Pins = () => places.length\n",
    'src/generated/places.js': `export const places = ${places}\n`,
  },
  causes: [
    {
      kind: 'module',
      culprit: 'src/generated/places.js',
      edit: 'src/ui/pins.jsx',
      fix: {
        'public/places.json': places,
        'src/ui/pins.jsx': "'use client'\nexport const Pins = () => <button onClick={() => fetch('/places.json')} />\n",
      },
    },
  ],
};

const widget = (name) =>
  `export const ${name} = () => <ul>${times(25, (row) => `<li key="${row}">${name}</li>`).join('')}</ul>\n`;
const barrel = {
  files: {
    'src/app/cards/page.jsx': page("import { W1 } from '../../widgets'", '<W1 />'),
    'src/widgets/index.js': times(2500, (n) => `export * from './w${n}'\n`).join(''),
    ...folder(
      2500,
      (n) => `src/widgets/w${n}.jsx`,
      (n) => widget(`W${n}`),
    ),
  },
  causes: [
    {
      kind: 'module',
      culprit: 'src/widgets/index.js',
      edit: 'src/app/cards/page.jsx',
      fix: { 'src/app/cards/page.jsx': page("import { W1 } from '../../widgets/w1'", '<W1 />') },
    },
  ],
};

const context = (count) => ({
  files: {
    'src/pages/help.jsx': "import { topics } from '../lib/topics'\nexport default () => <p>{topics.length}</p>\n",
    'src/lib/topics.js':
      "const all = require.context('../articles', true, /\\.jsx$/)\nexport const topics = all.keys().map(all)\n",
    ...folder(
      count,
      (n) => `src/articles/part${n % 9}/a${n}.jsx`,
      (n) => widget(`A${n}`),
    ),
  },
  causes: [
    {
      kind: 'import-pattern',
      culprit: 'src/articles',
      edit: 'src/lib/topics.js',
      fix: { 'src/lib/topics.js': "import * as first from '../articles/part0/a0'\nexport const topics = [first]\n" },
    },
  ],
});

const reader = (folder) =>
  `import { readFileSync } from 'node:fs'\nimport { join } from 'node:path'\nexport const read = (name) => readFileSync(join(${folder}, name), 'utf8')\n`;
const tracing = {
  files: {
    'src/app/api/file/route.js':
      "import { read } from '../../../server/files'\nexport const POST = async (request) => new Response(read(await request.text()))\n",
    'src/server/files.js': reader('process.cwd()'),
    'templates/mail.txt': 'Hello\n',
    ...folder(
      30_000,
      (n) => `archive/${2000 + (n % 25)}/scan${n}.dat`,
      (n) => `${n}\n`,
    ),
  },
  causes: [
    {
      kind: 'file-tracing',
      culprit: 'archive',
      edit: 'src/server/files.js',
      fix: { 'src/server/files.js': reader("process.cwd(), 'templates'") },
    },
  ],
};

const sheet = (steps) =>
  `@use 'sass:math';\n$sum: 0;\n@for $n from 1 through ${steps} { $sum: $sum + math.sqrt($n); }\n.box { width: $sum * 1px }\n`;
const sass = {
  files: {
    'src/app/themed/page.jsx': page("import './theme.scss'\nimport './small.scss'", "'themed'"),
    'src/app/themed/theme.scss': sheet(800_000),
    'src/app/themed/small.scss': '.small { b { margin: 0 } }\n',
  },
  causes: [
    {
      kind: 'loader',
      culprit: 'sass-loader',
      edit: 'src/app/themed/theme.scss',
      fix: { 'src/app/themed/theme.scss': sheet(1) },
    },
  ],
};

const tailwind = {
  files: {
    'postcss.config.mjs': "export default { plugins: { '@tailwindcss/postcss': {} } }\n",
    'src/app/styled/page.jsx': page("import './all.css'", '<p className="p-4">styled</p>'),
    'src/app/styled/all.css': "@import 'tailwindcss';\n",
    ...folder(
      200,
      (n) => `exports/dump${n}.html`,
      (n) => times(1000, (k) => `<i class="w-[${n * 1000 + k}px]"></i>\n`).join(''),
    ),
  },
  causes: [
    {
      kind: 'css',
      culprit: '@tailwindcss/postcss',
      edit: 'src/app/styled/all.css',
      fix: { 'src/app/styled/all.css': "@import 'tailwindcss' source('../..');\n" },
    },
  ],
};

// The page asks a server of its own, on the loopback interface, that takes its time.
const news = (ms) => `import { createServer } from 'node:http'
export async function getStaticProps() {
  const server = createServer((_, reply) => setTimeout(() => reply.end('news'), ${ms}))
  await new Promise((ready) => server.listen(0, '127.0.0.1', ready))
  const text = await (await fetch('http://127.0.0.1:' + server.address().port + '/feed')).text()
  server.close()
  return { props: { text } }
}
export default ({ text }) => <p>{text}</p>\n`;
const feed = {
  files: { 'src/pages/news/index.jsx': news(12_000) },
  causes: [
    {
      kind: 'prerender',
      culprit: '/news',
      edit: 'src/pages/news/index.jsx',
      fix: { 'src/pages/news/index.jsx': news(0) },
    },
  ],
};

const searchIndex = `const entries = []\nfor (let n = 0; n < 2e6; n++) entries.push({ n })\n${work(3000)}\nexport const size = entries.length\nglobalThis.entries = entries\n`;
const workers = {
  files: {
    'next.config.js': 'module.exports = { experimental: { cpus: 4, staticGenerationMinPagesPerWorker: 1 } }\n',
    'src/server/index-of-words.js': searchIndex,
    'src/server/search.js':
      "import { size } from './index-of-words'\nexport const search = (word) => (word ? size : 0)\n",
    ...folder(
      12,
      (n) => `src/app/topic${n}/page.jsx`,
      () => page("import { search } from '../../server/search'", 'await search(process.env.WORD)'),
    ),
  },
  causes: [
    {
      kind: 'workers',
      culprit: 'workers',
      fix: {
        'src/server/search.js':
          "export const search = async (word) => (word ? (await import('./index-of-words')).size : 0)\n",
      },
    },
  ],
};

// Starts the dev server, then edits a file that every style sheet uses and one that nothing else does, in turn.
const editor = `import { spawn } from 'node:child_process'
import { appendFileSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
const server = spawn('next', ['dev', '-H', '127.0.0.1', '-p', '0', ...process.argv.slice(2)], { stdio: ['ignore', 'pipe', 'inherit'] })
const address = await new Promise((found) => server.stdout.on('data', (text) => /http:[^\\s]+:\\d+/.test(text) && found(RegExp.lastMatch)))
const look = async () => { await pause(150); await (await fetch(address + '/board')).text() }
await look()
for (let round = 0; round < 3; round++) {
  for (const file of ['src/styles/_tokens.scss', 'src/app/board/title.jsx']) { appendFileSync(file, '// ' + round + '\\n'); await look() }
}
await pause(1000)
server.kill('SIGINT')\n`;
const tiles = (use) =>
  folder(
    30,
    (n) => `src/styles/tile${n}.scss`,
    (n) => `${use}${sheet(20_000 + n)}`,
  );
const edits = {
  command: 'node edit.mjs',
  files: {
    'edit.mjs': editor,
    'src/app/board/page.jsx': page(
      `import { Title } from './title'\n${times(30, (n) => `import '../../styles/tile${n}.scss'\n`).join('')}`,
      '<Title />',
    ),
    'src/app/board/title.jsx': 'export const Title = () => <h1>board</h1>\n',
    'src/styles/_tokens.scss': '$gap: 4px;\n',
    ...tiles("@use 'tokens';\n"),
  },
  causes: [
    { kind: 'invalidation', culprit: 'src/styles/_tokens.scss', edit: 'src/styles/_tokens.scss', fix: tiles('') },
  ],
};

// A hook keeps nearly as much as its heap can hold, and then goes on allocating.
const hoard = `module.exports = async () => {
  const kept = []
  while (require('node:v8').getHeapStatistics().used_heap_size < 300e6) kept.push(Array.from({ length: 1e4 }, (_, n) => ({ n })))
  for (let round = 0; round < 12_000; round++) kept[round % kept.length] = Array.from({ length: 1e4 }, (_, n) => ({ n }))
}\n`;
const withHeap = (megabytes) => ({
  'build.sh': `NODE_OPTIONS=--max-old-space-size=${megabytes} next build\n`,
});
const crowdedHeap = {
  command: 'sh build.sh',
  files: {
    ...withHeap(380),
    'tools/hoard.js': hoard,
    'next.config.js': "module.exports = { compiler: { runAfterProductionCompile: require('./tools/hoard.js') } }\n",
  },
  causes: [{ kind: 'garbage-collection', culprit: 'garbage collection', fix: withHeap(1500) }],
};

// Half a core, by rationing.cjs.
const quota = {
  files: { 'cpu.max': '50000 100000' },
  causes: [{ kind: 'machine', culprit: 'the CPU quota', fix: { 'cpu.max': 'max 100000' } }],
};

const together = (...apps) => ({
  files: Object.assign({}, ...apps.map(({ files }) => files)),
  causes: apps.flatMap(({ causes }) => causes),
});

const options = (value) => ({ 'next.config.js': `module.exports = ${JSON.stringify(value)}\n` });

// The types leave nothing in a bundle, but each page's source map holds their whole text.
const schema = times(
  30_000,
  (n) => `export type Row${n} = { id: "row-${n}"; label: "A row"; tags: Array<"new" | "old"> }\n`,
);
const UNCHECKED = { typescript: { ignoreBuildErrors: true } };
const sourceMaps = {
  files: {
    ...options({ ...UNCHECKED, productionBrowserSourceMaps: true, experimental: { serverSourceMaps: true } }),
    'tsconfig.json': '{}',
    'src/generated/schema.ts': `${schema.join('')}export const version = () => globalThis.release ?? 1\n`,
    ...folder(
      50,
      (n) => `src/app/form${n}/page.jsx`,
      () => "'use client'\nimport { version } from '../../generated/schema'\nexport default () => version()\n",
    ),
  },
  command: WEBPACK,
  causes: [{ kind: 'source-maps', culprit: 'source maps', edit: 'next.config.js', fix: options(UNCHECKED) }],
};

const crowd = {
  files: {
    ...options({ experimental: { cpus: 24 } }),
    ...folder(
      30,
      (n) => `src/app/note${n}/page.jsx`,
      () => page('', "'note'"),
    ),
  },
  causes: [
    { kind: 'workers', culprit: 'workers', edit: 'next.config.js', fix: options({ experimental: { cpus: 2 } }) },
  ],
};

// The option is part of the version of webpack's cache.
const lostCache = {
  files: { 'next.config.js': "module.exports = { assetPrefix: '/release-' + Date.now() }\n" },
  command: WEBPACK,
  causes: [],
  cache: { state: 'discarded', fix: options({ assetPrefix: '/release' }) },
};

export const apps = {
  healthy: { files: {}, causes: [] },
  'healthy-webpack': { files: {}, command: WEBPACK, causes: [] },
  icons,
  sdk,
  table,
  barrel,
  context: context(2000),
  'context-webpack': { ...context(1200), command: WEBPACK },
  tracing,
  sass,
  tailwind,
  feed,
  workers,
  crowd,
  'crowded-heap': crowdedHeap,
  'lost-cache': lostCache,
  'source-maps': sourceMaps,
  edits,
  quota,
  'quota-webpack': { ...quota, command: WEBPACK },
  'table-and-feed': together(table, feed),
  'table-and-context': together(table, context(2000)),
};
