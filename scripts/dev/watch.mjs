// Builds with source maps, apart from dist/, and again at each change. The page reloads; anything else restarts the app.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, watch, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { context } from 'esbuild';
import { BUNDLER_OPTIONS, copyAssets } from '../build-dist.mjs';
import { buildKernel } from '../build-kernel.mjs';
import { assets, parts } from '../bundles.mjs';
import { argumentsOrSample, CACHE, root } from '../set-up.mjs';

const FOLDER = join(CACHE, 'dev');
/** One change builds several bundles, which end at different times. */
const SETTLE_MS = 300;

/** By a script, since the page's content security policy lets it load nothing else in Electron. */
const POLL = `setInterval(() => {
  const script = Object.assign(document.createElement('script'), { src: '/built.js?' + Date.now() });
  script.onload = script.onerror = () => script.remove();
  document.head.append(script);
}, 300);`;

function reloadPage() {
  copyAssets(FOLDER);
  const script = `if (${Date.now()} > performance.timeOrigin) location.reload();`;
  writeFileSync(join(FOLDER, 'dist/renderer/built.js'), script);
}

const rereadPageAssets = (bundler) =>
  bundler.onResolve({ filter: /\/host\/page-assets\.ts$/ }, ({ importer }) => {
    const path = join(root, 'scripts/dev/page-assets.ts');
    return importer === path ? undefined : { path };
  });

/** Resolves after its first build, failed or not. */
async function watchPart(part, onRebuilt) {
  const isPage = part.platform === 'browser';
  const forPage = { minify: false, define: { 'process.env.NODE_ENV': '"development"' }, footer: { js: POLL } };
  let onEnd;
  const first = new Promise((resolve) => {
    onEnd = resolve;
  });
  const plugin = {
    name: 'dev',
    setup(bundler) {
      rereadPageAssets(bundler);
      bundler.onEnd((result) => void onEnd(result));
    },
  };
  const bundler = await context({
    ...BUNDLER_OPTIONS,
    ...part,
    ...(isPage && forPage),
    outfile: join(FOLDER, part.outfile),
    sourcemap: 'inline',
    plugins: [...(part.plugins ?? []), plugin],
  });
  await bundler.watch();
  const { errors } = await first;
  onEnd = ({ errors }) => errors.length === 0 && onRebuilt(isPage);
  return errors.length === 0;
}

function settled(action) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, SETTLE_MS);
  };
}

export async function develop() {
  const args = argumentsOrSample(FOLDER);
  let app;
  const start = () => {
    const env = { SPANSCOPE_CONFIG_DIR: join(FOLDER, 'config'), NODE_OPTIONS: '--enable-source-maps', ...process.env };
    app = spawn(process.execPath, [join(FOLDER, 'dist/spanscope.cjs'), ...args], { env, stdio: 'inherit' });
    app.once('exit', () => app.killed || console.error('The app has ended. A change starts it again.'));
  };
  const isRunning = () => app?.exitCode === null && app.signalCode === null;
  const restart = settled(() => {
    if (!isRunning()) start();
    else if (!app.killed && app.kill()) void once(app, 'exit').then(start);
  });
  const reload = settled(() => {
    reloadPage();
    if (!isRunning()) start();
  });
  process.once('exit', () => app?.kill());
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit());

  await buildKernel();
  cpSync(join(root, 'package.json'), join(FOLDER, 'package.json'));
  const onRebuilt = (isPage) => (isPage ? reload() : restart());
  const built = await Promise.all(Object.values(parts).map((part) => watchPart(part, onRebuilt)));
  reloadPage();
  if (built.every(Boolean)) start();

  // The bundler sees the compiled kernel change, but not its source, nor the files that are only copied.
  const rebuildKernel = settled(() => buildKernel().catch(({ message }) => console.error(message)));
  watch(join(root, 'trace-store/kernel/assembly'), rebuildKernel);
  for (const asset of Object.keys(assets)) {
    watch(join(root, dirname(asset)), (_, name) => asset.endsWith(`/${name}`) && reload());
  }
}
