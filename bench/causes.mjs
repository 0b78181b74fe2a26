// node bench/causes.mjs LAB [--write] [APP...]
// Records each app of causes/apps.mjs, follows the advice for each of its causes, and prints the stated cost beside the
// saving of a plain build. LAB is a folder outside the project, where the apps' packages are installed.
// --write puts the table into docs/internals/diagnosis.md. Run it on a quiet machine, after `npm run build`.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { apps, base, packages } from './causes/apps.mjs';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { values, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: 'boolean' } } });
const [folder, ...chosen] = positionals;
if (!folder || chosen.some((name) => !apps[name])) {
  console.error(`Usage: node bench/causes.mjs LAB [--write] [APP...]\nThe apps are ${Object.keys(apps).join(', ')}.`);
  process.exit(2);
}
const lab = resolve(folder);
const env = {
  ...process.env,
  NEXT_TELEMETRY_DISABLED: '1',
  PATH: join(lab, 'node_modules/.bin') + delimiter + process.env.PATH,
};

function run(program, args, cwd) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with status ${status}\n${stdout}${stderr}`);
  return stdout;
}

function install() {
  const [file, manifest] = [join(lab, 'package.json'), JSON.stringify({ private: true, dependencies: packages })];
  if (existsSync(join(lab, 'node_modules/next')) && readFileSync(file, 'utf8') === manifest) return;
  mkdirSync(lab, { recursive: true });
  writeFileSync(file, manifest);
  run('npm', ['install', '--ignore-scripts'], lab);
}

const app = join(lab, 'apps/site');

/** Writes the app anew, and returns its command. An app with a `cache` gets its first build here. */
function prepare({ files, command = 'next build', cache }) {
  rmSync(app, { recursive: true, force: true });
  for (const [file, text] of Object.entries({ ...base, ...files })) {
    mkdirSync(dirname(join(app, file)), { recursive: true });
    writeFileSync(join(app, file), text);
  }
  const [program, ...args] = command.split(' ');
  if (cache) run(program, args, app);
  return [program, args];
}

/** The recording stays in the lab, as NAME.spanscope. */
function explainBuild(name, site) {
  const recording = join(lab, `${name}.spanscope`);
  const program = ['-r', inProject('bench/causes/rationing.cjs'), inProject('dist/spanscope.cjs')];
  const spanscope = (...args) => run(process.execPath, [...program, ...args], app);
  spanscope('record', '--no-open', '-o', recording, '--', ...prepare(site).flat());
  return JSON.parse(spanscope('explain', recording, '--json'));
}

function plainUs(site) {
  const [program, args] = prepare(site);
  const began = performance.now();
  run(program, args, app);
  return 1000 * (performance.now() - began);
}

const seconds = (us) => `${(us / 1e6).toFixed(1)} s`;
const isFound = (wanted) => (cause) =>
  cause.kind === wanted.kind && cause.culprit.includes(wanted.culprit) && (!wanted.edit || cause.edit === wanted.edit);

function* rowsOf(name, site) {
  const { files, causes, cache } = site;
  const before = explainBuild(name, site);
  // The stand-in for a quota works only inside the recorder.
  const isRationed = 'cpu.max' in files;
  const beforeUs = isRationed ? before.wallUs : plainUs(site);
  const row = (...cells) => `| ${[name, seconds(beforeUs), ...cells].join(' | ')} |`;
  if (causes.length === 0 && !cache) {
    if (before.causes.length > 0) process.exitCode = 1;
    yield row(before.causes.map(({ culprit }) => `WRONGLY \`${culprit}\``).join(', ') || 'none', '', '', '');
  }
  const expected = causes.map((wanted) => [wanted, before.causes.find(isFound(wanted))]);
  if (cache) {
    // The time of compiling and writing is the most that a cache can save.
    const { state, compileUs, writingUs } = before.cache ?? {};
    const stated = state === cache.state ? { wallUs: compileUs + writingUs } : undefined;
    expected.push([{ kind: 'cache', culprit: cache.state, fix: cache.fix }, stated]);
  }
  for (const [wanted, stated] of expected) {
    const mended = { ...site, files: { ...files, ...wanted.fix } };
    const savedUs = beforeUs - (isRationed ? explainBuild(`${name}-mended`, mended).wallUs : plainUs(mended));
    if (!stated) process.exitCode = 1;
    const error = stated && Math.round(100 * (stated.wallUs / savedUs - 1));
    const found = stated
      ? [seconds(stated.wallUs), seconds(savedUs), `${error > 0 ? '+' : ''}${error}%`]
      : ['NOT FOUND', seconds(savedUs), ''];
    yield row(`${wanted.kind} \`${wanted.culprit}\``, ...found);
  }
}

install();
const table = ['| app | build | cause | stated | saved | error |', '| --- | --- | --- | --- | --- | --- |'];
console.log(table.join('\n'));
for (const name of chosen.length > 0 ? chosen : Object.keys(apps)) {
  for (const row of rowsOf(name, apps[name])) {
    table.push(row);
    console.log(row);
  }
}
if (values.write) {
  const page = inProject('docs/internals/diagnosis.md');
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(/^\| app \| build \| cause \|.*\n(\|.*\n)*/m, () => `${table.join('\n')}\n`),
  );
}
