// Preloaded into a process that is being measured: writes its peak resident bytes, and what it wrote, to descriptor 3.
const { existsSync, readFileSync, writeSync } = require('node:fs');

if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const written = existsSync('/proc/self/io') && /wchar: (\d+)/.exec(readFileSync('/proc/self/io', 'utf8'))[1];
    writeSync(3, JSON.stringify({ peakBytes: process.resourceUsage().maxRSS * 1024, writtenBytes: Number(written) }));
  });
}
