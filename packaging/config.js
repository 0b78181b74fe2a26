// What electron-builder makes of the staged app. docs/install.md says which of it has been tried.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { NOTICES_FILE } from '../scripts/notices.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const EXECUTABLES = { darwin: 'Electron.app/Contents/MacOS/Electron', win32: 'electron.exe' };
const FIRST_WITH_FILE_PROTOCOL_FUSE = 29;

/** A runtime that is already unpacked is packaged in place of the one that would be downloaded. */
function runtime(folder) {
  if (!folder)
    return { electronVersion: JSON.parse(readFileSync(here('../node_modules/electron/package.json'))).version };
  const executable = join(folder, EXECUTABLES[process.platform] ?? 'electron');
  const env = { ELECTRON_RUN_AS_NODE: '1' };
  const version = execFileSync(executable, ['-p', 'process.versions.electron'], { env, encoding: 'utf8' });
  return { electronDist: folder, electronVersion: version.trim() };
}

export default function config() {
  const electron = runtime(process.env.ELECTRON_OVERRIDE_DIST_PATH);
  return {
    ...electron,
    appId: 'app.spanscope',
    directories: { output: here('../release'), buildResources: here('.') },
    // The bundles hold all of their code, and none of it is native.
    npmRebuild: false,
    // A trace is followed by its inode, which a file inside the archive does not have.
    // The probe is loaded by the build's own Node, which cannot look into the archive.
    asarUnpack: ['dist/sample/**', 'dist/probe*'],
    // Beside the archive, where they can be read.
    extraResources: [{ from: `dist/${NOTICES_FILE}`, to: NOTICES_FILE }, 'LICENSE'],
    publish: null,
    fileAssociations: [
      {
        ext: 'spanscope',
        name: 'Spanscope recording',
        mimeType: 'application/x-spanscope',
        role: 'Viewer',
        rank: 'Owner',
      },
      {
        ext: 'cpuprofile',
        name: 'V8 CPU profile',
        mimeType: 'application/x-cpuprofile',
        role: 'Viewer',
        rank: 'Alternate',
      },
      {
        ext: 'heapprofile',
        name: 'V8 heap profile',
        mimeType: 'application/x-heapprofile',
        role: 'Viewer',
        rank: 'Alternate',
      },
    ],
    electronFuses: {
      runAsNode: false,
      enableNodeOptionsEnvironmentVariable: false,
      enableNodeCliInspectArguments: false,
      onlyLoadAppFromAsar: true,
      enableEmbeddedAsarIntegrityValidation: true,
      // The app keeps no cookies, and the key for them would make macOS ask for the keychain.
      enableCookieEncryption: false,
      ...(Number.parseInt(electron.electronVersion, 10) >= FIRST_WITH_FILE_PROTOCOL_FUSE && {
        grantFileProtocolExtraPrivileges: false,
      }),
      // Setting fuses breaks the signature without which Apple silicon runs nothing.
      resetAdHocDarwinSignature: true,
    },
    linux: {
      target: ['AppImage', 'tar.gz'],
      // `spanscope` is the command line's name.
      executableName: 'spanscope-app',
      icon: here('linux-icons'),
      category: 'Development',
    },
    // By default its menu entry turns the sandbox off for everyone. See also electron/sandbox.ts.
    appImage: { executableArgs: [] },
    mac: {
      minimumSystemVersion: '13.0',
      target: [{ target: 'dmg', arch: ['arm64', 'x64'] }],
      icon: here('icon.png'),
      category: 'public.app-category.developer-tools',
    },
    win: { target: ['nsis'], icon: here('icon.png') },
    nsis: { oneClick: false, perMachine: true },
  };
}
