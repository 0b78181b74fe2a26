// node bench/causes.mjs LAB [--write] [APP...]
// Records each app of causes/apps.mjs, follows the advice for each of its causes, builds it again, and prints the stated
// cost beside the measured saving. LAB is a folder outside the project, where the apps' packages are installed.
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

/** The recording stays in the lab, as NAME.spanscope. */
function explainBuild(name, files, command = 'next build', builds = 1) {
  const [app, recording] = [join(lab, 'apps/site'), join(lab, `${name}.spanscope`)];
  for (const old of [app, recording]) rmSync(old, { recursive: true, force: true });
  for (const [file, text] of Object.entries({ ...base, ...files })) {
    mkdirSync(dirname(join(app, file)), { recursive: true });
    writeFileSync(join(app, file), text);
  }
  const program = ['-r', inProject('bench/causes/rationing.cjs'), inProject('dist/spanscope.cjs')];
  const spanscope = (...args) => run(process.execPath, [...program, ...args], app);
  const [builder, ...args] = command.split(' ');
  for (let earlier = 1; earlier < builds; earlier++) run(builder, args, app);
  spanscope('record', '--no-open', '-o', recording, '--', builder, ...args);
  return JSON.parse(spanscope('explain', recording, '--json'));
}

const seconds = (us) => `${(us / 1e6).toFixed(1)} s`;
const isFound = (wanted) => (cause) =>
  cause.kind === wanted.kind && cause.culprit.includes(wanted.culprit) && (!wanted.edit || cause.edit === wanted.edit);

function* rowsOf(name, { files, command, causes, cache }) {
  const builds = cache ? 2 : 1;
  const before = explainBuild(name, files, command, builds);
  const row = (...cells) => `| ${[name, seconds(before.wallUs), ...cells].join(' | ')} |`;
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
  for (const [index, [wanted, stated]] of expected.entries()) {
    const after = explainBuild(`${name}-mended${index}`, { ...files, ...wanted.fix }, command, builds);
    const savedUs = before.wallUs - after.wallUs;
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
