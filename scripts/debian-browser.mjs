// Unpacks Debian's Chromium, and the libraries that this system lacks, into a folder. It needs no root and installs nothing.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from './set-up.mjs';

const FOLDER = join(CACHE, 'test-browser');
const PACKAGES = ['chromium-headless-shell', 'fonts-dejavu-core'];

export const DEBIAN_BROWSER = join(FOLDER, 'start');

const START = `#!/bin/sh
here=$(dirname "$0")
libraries=$(printf %s: "$here"/lib/*-linux-gnu* "$here"/usr/lib/*-linux-gnu* "$here"/usr/lib/*-linux-gnu*/pulseaudio)
export LD_LIBRARY_PATH="$libraries$here/usr/lib/chromium" FONTCONFIG_FILE="$here/fonts.conf"
exec "$here/usr/lib/chromium/chromium-headless-shell" "$@"
`;
const FONTS = `<fontconfig>
  <dir prefix="relative">usr/share/fonts</dir>
  <cachedir prefix="relative">font-cache</cachedir>
  <include ignore_missing="yes">/etc/fonts/conf.d</include>
  <alias><family>monospace</family><prefer><family>DejaVu Sans Mono</family></prefer></alias>
</fontconfig>
`;

export function unpackDebianBrowser(spawnOptions) {
  const work = join(FOLDER, 'apt');
  const [lists, archives] = ['lists', 'archives'].map((name) => join(work, name));
  for (const folder of [lists, archives]) mkdirSync(join(folder, 'partial'), { recursive: true });
  const settings = [`Dir::State::Lists=${lists}`, `Dir::Cache=${work}`, 'Debug::NoLocking=1'];
  const succeeds = (command, args) => spawnSync(command, args, { cwd: archives, ...spawnOptions }).status === 0;
  const apt = (...args) => succeeds('apt-get', [...settings.flatMap((setting) => ['-o', setting]), ...args]);
  const unpacked =
    apt('update') &&
    apt('install', '--yes', '--download-only', '--no-install-recommends', ...PACKAGES) &&
    // The step above leaves out what the system has, and these are looked for in the folder alone.
    apt('download', 'chromium-common', ...PACKAGES) &&
    readdirSync(archives).every((name) => !name.endsWith('.deb') || succeeds('dpkg-deb', ['-x', name, FOLDER]));
  rmSync(work, { recursive: true });
  if (!unpacked) return;
  writeFileSync(join(FOLDER, 'fonts.conf'), FONTS);
  writeFileSync(DEBIAN_BROWSER, START, { mode: 0o755 });
}
