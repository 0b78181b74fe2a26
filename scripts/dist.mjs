// `npm run dist`: makes installers in release/. Its arguments are electron-builder's, such as `--dir` or `--win`.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BYTECODE_FILE } from './code-cache.mjs';
import { root } from './set-up.mjs';

const tools = join(root, 'packaging');
const builder = join(tools, 'node_modules/electron-builder');
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: 'inherit', ...options });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(builder) || manifestIn(builder).version !== manifestIn(tools).devDependencies['electron-builder']) {
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', [], { cwd: tools, shell: true });
}
run(process.execPath, [join(root, 'scripts/build.mjs')]);

// The project lists Electron among its dependencies, so that an npm install can open the app, and electron-builder
// refuses that. It gets a copy with no dependencies, outside the project, where it can find none to pack.
const stage = mkdtempSync(join(tmpdir(), 'spanscope-stage-'));
process.on('exit', () => rmSync(stage, { recursive: true, force: true }));
const { name, productName, version, description, license, main } = manifestIn(root);
const manifest = { name, productName, version, description, license, main, author: productName };
writeFileSync(join(stage, 'package.json'), JSON.stringify(manifest));
cpSync(join(root, 'LICENSE'), join(stage, 'LICENSE'));
cpSync(join(root, 'dist'), join(stage, 'dist'), { recursive: true });
// Electron's V8 refuses Node's bytecode.
rmSync(join(stage, BYTECODE_FILE), { force: true });

const options = ['--projectDir', stage, '--config', join(tools, 'config.js'), '--publish', 'never'];
run(process.execPath, [join(builder, 'cli.js'), ...options, ...process.argv.slice(2)]);
