// The licence notices of every package that has code in a bundle.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './set-up.mjs';

export const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt';

/** Its standard library is compiled into the kernel, which the bundler sees as our own file. */
const IN_THE_KERNEL = 'node_modules/assemblyscript';
const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
/** How the MCP SDK marks the packages that it has bundled itself. They are devDependencies for their notices alone. */
const INLINED_PACKAGE = /^\/\/#region .*\/(node_modules\/(?:@[^/]+\/)?[^/]+)\//gm;

const read = (...path) => readFileSync(join(root, ...path), 'utf8').trim();

/** For each package's folder, the source of its files that left code in a bundle. */
function bundledPackages(metafiles) {
  const packages = new Map([[IN_THE_KERNEL, '']]);
  const inputs = metafiles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap(({ inputs }) => Object.entries(inputs)),
  );
  for (const path of new Set(inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path))) {
    const [folder] = PACKAGE_FOLDER.exec(path) ?? [];
    if (!folder) continue;
    const source = read(path);
    packages.set(folder, (packages.get(folder) ?? '') + source);
    for (const [, inlined] of source.matchAll(INLINED_PACKAGE)) packages.set(inlined, packages.get(inlined) ?? '');
  }
  return packages;
}

function noticeOf(folder, source) {
  if (!existsSync(join(root, folder))) throw new Error(`A bundle holds ${folder}. Install it, for its licence.`);
  const { name, license } = JSON.parse(read(folder, 'package.json'));
  const files = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice|copying)\b/i.test(file));
  let texts = files.sort().map((file) => read(folder, file));
  if (texts.length === 0) {
    const credits = source.match(/\/\*![\s\S]*?\*\//);
    if (!credits || license !== 'MIT') throw new Error(`${name} is in a bundle, and has no licence notice to ship.`);
    texts = [credits[0], read('LICENSE').replace(/^[\s\S]*?(?=Permission is)/, '')];
  }
  return [`${'='.repeat(80)}\n${name} (${license})`, ...texts].join('\n\n');
}

export function notices(metafiles) {
  const all = [...bundledPackages(metafiles)].map(([folder, source]) => noticeOf(folder, source));
  return `${['Spanscope contains code from the packages below.', ...all.sort()].join('\n\n')}\n`;
}
