// Standard output can fail: the disk is full, or a reader such as `head` has left.
import { fstatSync, writeFileSync } from 'node:fs';
import { unwritable } from '../trace-store/index.ts';

let failure: unknown;

/** Whether `guardOutput` has already reported this error. */
export const isOutputFailure = (error: unknown): boolean => error === failure;

/** From here on, output that is lost gets a message and status 1, whichever way it was written. */
export function guardOutput(): void {
  const { stdout, stderr } = process;
  if (fstatSync(stdout.fd).isFile()) {
    // Node writes to a file once, and does not look at how much of it fitted.
    stdout._write = (bytes, _encoding, done) => {
      try {
        writeFileSync(stdout.fd, bytes);
      } catch (error) {
        return done(error as Error);
      }
      done();
    };
  }
  stdout.on('error', (error: NodeJS.ErrnoException) => {
    const isFirst = !failure;
    failure ??= error;
    if (!isFirst || error.code === 'EPIPE') return;
    stderr.write(`${unwritable('the output', error).message}\n`);
    process.once('exit', (status) => {
      process.exitCode = status || 1;
    });
  });
  // A warning that cannot be shown is no reason to lose the answer.
  stderr.on('error', () => {});
}
