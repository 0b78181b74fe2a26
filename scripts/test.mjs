// `npm test`: installs, gets a browser and Electron's runtime if it can, and runs every test. Each runner builds.
import { install, node } from './set-up.mjs';

install();

const { provideBrowser, provideElectron } = await import('./test-runtimes.mjs');
provideBrowser();
provideElectron();

const unit = node(['node_modules/vitest/vitest.mjs', 'run']);
const windows = node(['node_modules/@playwright/test/cli.js', 'test']);
process.exitCode = unit.status === 0 && windows.status === 0 ? 0 : 1;
