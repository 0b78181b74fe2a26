// The `spanscope` command: runs the program, and turns what goes wrong into a message and an exit status.
import { CommanderError } from 'commander';
import { collectBeforeEnding, dieIfWorkersHang, messageOf, TraceError } from '../trace-store/index.ts';
import { guardOutput, isOutputFailure } from './output.ts';
import { program } from './program.ts';
import { printable } from './terminal.ts';

guardOutput();

program
  .parseAsync()
  .catch((error: unknown) => {
    if (isOutputFailure(error)) return;
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    const prefix = error instanceof TraceError ? '' : 'Spanscope failed unexpectedly: ';
    process.stderr.write(`${prefix}${printable(messageOf(error))}\n`);
    process.exitCode = 1;
  })
  .then(dieIfWorkersHang)
  .then(collectBeforeEnding);
