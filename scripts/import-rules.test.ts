// Holds biome.json's rules on imports against a made-up tree, so that a pattern which matches nothing is noticed.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, posix } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { root } from './set-up.mjs';

const inStore = (names) => names.split(' ').map((name) => `trace-store/${name}`);
const inRenderer = (names) => [
  'trace-store/protocol/index.ts',
  'diagnosis/words/index.ts',
  ...names.split(' ').map((name) => `renderer/${name}`),
];

/** All that each folder may import. A folder stands for any file in it. */
const MAY_IMPORT = {
  'trace-store/base': [],
  'trace-store/protocol': inStore('base'),
  'trace-store/kernel': inStore('base protocol'),
  'trace-store/input': inStore('base protocol'),
  'trace-store/formats': inStore('base protocol input store/builder.ts'),
  'trace-store/store': inStore('base protocol kernel'),
  'trace-store/queries': inStore('base protocol store formats/file-names.ts'),
  'trace-store/export': inStore('base protocol store queries'),
  'trace-store/session': inStore('base protocol kernel input formats store queries export'),
  diagnosis: ['trace-store'],
  recorder: ['trace-store/index.ts'],
  tuner: ['trace-store/index.ts', 'recorder', 'diagnosis/index.ts'],
  host: ['trace-store/index.ts'],
  electron: ['trace-store/index.ts', 'host'],
  cli: ['trace-store/index.ts', 'host', 'recorder', 'tuner', 'diagnosis/index.ts'],
  'renderer/ui': inRenderer('ui'),
  'renderer/state': inRenderer('ui'),
  'renderer/panels': inRenderer('ui state'),
  'renderer/views': inRenderer('ui state panels'),
  'renderer/shell': inRenderer('ui state panels views'),
};
const FOLDERS = Object.keys(MAY_IMPORT);
const TARGETS = [
  ...FOLDERS.map((folder) => `${folder}/a.ts`),
  ...inStore('index.ts protocol/index.ts store/builder.ts formats/file-names.ts'),
  'diagnosis/index.ts',
  'diagnosis/words/index.ts',
];

/** The errors, each as `rule file:line`. */
function lint(files) {
  const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { $schema, vcs, ...config } = JSON.parse(readFileSync(join(root, 'biome.json'), 'utf8'));
  for (const [path, text] of Object.entries({ ...files, 'biome.json': JSON.stringify(config) })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const biome = [
    join(root, 'node_modules/@biomejs/biome/bin/biome'),
    'lint',
    '--reporter=json',
    '--max-diagnostics=none',
  ];
  const { stdout } = spawnSync(process.execPath, biome, { cwd: folder, encoding: 'utf8' });
  return JSON.parse(stdout)
    .diagnostics.filter(({ severity }) => severity === 'error')
    .map(
      ({ category, location: { path, start } }) =>
        `${posix.basename(category)} ${path.replaceAll('\\', '/')}:${start.line}`,
    );
}

test('the linter refuses every import against the flow, and no other', () => {
  const importer = (folder) => `${folder}/part/importer.ts`;
  const imports = (folder) => TARGETS.map((target) => `import '${posix.relative(`${folder}/part`, target)}';\n`);
  const errors = lint(Object.fromEntries(FOLDERS.map((folder) => [importer(folder), imports(folder).join('')])));
  for (const folder of FOLDERS) {
    const passed = TARGETS.filter((_, line) => !errors.includes(`noRestrictedImports ${importer(folder)}:${line + 1}`));
    const allowed = TARGETS.filter((target) => [folder, ...MAY_IMPORT[folder]].some((one) => target.startsWith(one)));
    // Inside the trace store, importing its index makes a cycle, which the other rule refuses.
    const judged = (target) => !(folder.startsWith('trace-store') && target === 'trace-store/index.ts');
    expect.soft(passed.filter(judged), folder).toEqual(allowed);
  }
});

test('the linter refuses a cycle', () => {
  const errors = lint({
    'cli/a.ts': "import './b.ts';",
    'cli/b.ts': "import './a.ts';",
    'cli/c.ts': "import './a.ts';",
  });
  expect(errors.sort()).toEqual(['noImportCycles cli/a.ts:1', 'noImportCycles cli/b.ts:1']);
});

test('only the model of a build may read the store', () => {
  const reading = "import '../../trace-store/store/store.ts';\nimport '../../trace-store/protocol/index.ts';";
  const errors = lint({ 'diagnosis/rules/a.ts': reading, 'diagnosis/model/a.ts': reading });
  expect(errors).toEqual(['noRestrictedImports diagnosis/rules/a.ts:1']);
});
