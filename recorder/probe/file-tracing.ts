// Next.js's JavaScript file tracer: its time as a whole, and by the package whose files it went through.
import { promises } from 'node:fs';
import { packageOf } from './frames.ts';
import { nowUs, pid, report, safely } from './log.ts';
import { around, asWork, onResult, type Patch, type Wrapper } from './patches.ts';
import { BUILD_CATEGORY } from './words.ts';
import { begin, thread } from './work.ts';

const PACKAGES_REPORTED = 200;

/** Files outside any package are under `undefined`. */
const totals = new Map<string | undefined, { files: number; us: number }>();
let lastRead: { total: { us: number }; at: number } | null = null;

function chargeLastRead(): void {
  if (lastRead) lastRead.total.us += nowUs() - lastRead.at;
  lastRead = null;
}

/** The tracer parses each script as soon as it has it, so the time until the next one comes counts for that script. */
function onScriptRead(path: string): void {
  chargeLastRead();
  const total = totals.get(packageOf(path)) ?? { files: 0, us: 0 };
  totals.set(packageOf(path), total);
  total.files++;
  lastRead = { total, at: nowUs() };
}

function watchReads(): void {
  around(promises, 'readFile', (path) => {
    if (thread.fallback?.category !== BUILD_CATEGORY.fileTracing || !/\.[cm]?js$/.test(String(path))) return undefined;
    const charge = () => safely(() => onScriptRead(String(path)));
    return (reading: Promise<unknown>) => reading.then(charge, () => {});
  });
}

function reportPackages(): void {
  chargeLastRead();
  const allUs = [...totals.values()].reduce((sum, { us }) => sum + us, 0);
  const tracedPackages = [...totals]
    .flatMap(([name, { files, us }]) => (name ? { name, files, share: us / (allUs || 1) } : []))
    .sort((a, b) => b.share - a.share)
    .slice(0, PACKAGES_REPORTED);
  report('settings', { pid, tracedPackages });
}

/** Following its promises would slow it, and little else runs on its thread meanwhile. */
const asTracing = asWork(() => {
  if (thread.fallback) return null;
  thread.fallback = begin(BUILD_CATEGORY.fileTracing, 'node-file-trace', { isUnfollowed: true });
  return thread.fallback;
});

const tracingFiles: Wrapper = (original, file) => asTracing(onResult(reportPackages)(original, file), file);

export const FILE_TRACING_PATCH: Patch = {
  file: /\/next\/dist\/build\/collect-build-traces\.js$/,
  onLoad: watchReads,
  wrap: { collectBuildTraces: tracingFiles },
};
