// A stand-in for a container's CPU quota, on Linux, loaded into `spanscope record` with `node -r`. If the app has a file
// `cpu.max`, it pauses the recorded processes whenever they have used a period's share, as the kernel would, and shows
// the recorder the files of such a cgroup.
const fs = require('node:fs');
const { availableParallelism } = require('node:os');

const LOOK_MS = 5;
const TICK_US = 10_000;

const { readFileSync, readdirSync } = fs;
const quota = fs.existsSync('cpu.max') ? readFileSync('cpu.max', 'utf8') : 'max';
const [allowedUs, periodUs] = quota.split(' ').map(Number);

/** A process may end at any moment. */
function orNothing(read) {
  try {
    return read();
  } catch {
    return [];
  }
}

const threadsOf = (pid) => orNothing(() => readdirSync(`/proc/${pid}/task`).map((id) => `/proc/${pid}/task/${id}`));
const statOf = (folder) => orNothing(() => readFileSync(`${folder}/stat`, 'utf8').split(') ').at(-1).split(' '));
const signal = (pids, name) => pids.map((pid) => orNothing(() => process.kill(Number(pid), name)));

const parents = new Map();
const isOurs = (pid) => parents.get(pid) === String(process.pid) || (parents.has(pid) && isOurs(parents.get(pid)));

function descendants() {
  const pids = readdirSync('/proc').filter(Number);
  for (const pid of parents.keys()) if (!pids.includes(pid)) parents.delete(pid);
  for (const pid of pids) if (!parents.has(pid)) parents.set(pid, statOf(`/proc/${pid}`)[1]);
  return pids.filter(isOurs);
}

function ration() {
  const usedBy = new Map();
  const counts = { nr_periods: 0, nr_throttled: 0, throttled_usec: 0 };
  let leftUs = allowedUs;
  let paused = null;

  setInterval(() => {
    if (paused) return;
    const pids = descendants();
    for (const pid of pids) {
      const stat = statOf(`/proc/${pid}`);
      const usedUs = (Number(stat[11]) + Number(stat[12])) * TICK_US;
      if (Number.isNaN(usedUs)) continue;
      leftUs -= usedUs - (usedBy.get(pid) ?? 0);
      usedBy.set(pid, usedUs);
    }
    if (leftUs > 0) return;
    const running = pids.flatMap(threadsOf).filter((thread) => statOf(thread)[0] === 'R').length;
    paused = { pids, since: performance.now(), cores: Math.max(1, Math.min(availableParallelism(), running)) };
    signal(pids, 'SIGSTOP');
  }, LOOK_MS).unref();

  setInterval(() => {
    counts.nr_periods++;
    leftUs = Math.min(allowedUs, leftUs + allowedUs);
    if (!paused) return;
    // The kernel adds up the pause of every core that had work.
    counts.nr_throttled++;
    counts.throttled_usec += Math.round((performance.now() - paused.since) * 1000 * paused.cores);
    paused.since = performance.now();
    if (leftUs <= 0) return;
    signal(paused.pids, 'SIGCONT');
    paused = null;
  }, periodUs / 1000).unref();
  process.on('exit', () => signal(paused?.pids ?? [], 'SIGCONT'));

  const files = {
    '/proc/self/cgroup': () => '0::/\n',
    '/proc/self/mountinfo': () => '1 0 0:1 / /rationed rw - cgroup2 cgroup2 rw\n',
    '/rationed/cpu.max': () => quota,
    '/rationed/cpu.stat': () => Object.entries(counts).reduce((text, entry) => `${text}${entry.join(' ')}\n`, ''),
  };
  fs.readFileSync = (path, ...rest) => files[path]?.() ?? readFileSync(path, ...rest);
}

if (allowedUs > 0) ration();
