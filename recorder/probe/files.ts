// The folder that the recorder and the probe share. The probe lies in it too, and finds the rest from its own path.
export const FOLDER_PREFIX = 'spanscope-probe-';
export const PROBE_FILE = 'probe.cjs';
/** Holds only the `node` script that loads the probe. It goes first on the PATH. */
export const LAUNCHER_FOLDER = 'bin';
/** Exists only while a recorder runs, and holds the files below. */
export const REPORTS_FOLDER = 'reports';
/** The recorder's pid, and its monotonic clock at the command's start. */
export const OWNER_FILE = 'owner';
/** Every process appends its events, a line each. */
export const LOG_FILE = 'log';
/** A probe that cannot write a report deletes this empty file, because deleting works even on a full disk. */
export const NOTHING_LOST_FILE = 'nothing-lost';
/** Each thread writes the work that it enters over the start of a file of its own. */
export const doingFile = (pid: number, thread: number): string => `doing-${pid}-${thread}`;
export const DOING_FILE = /^doing-(\d+)-(\d+)$/;

export const monotonicUs = (): number => Number(process.hrtime.bigint() / 1000n);
