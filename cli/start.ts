// The package's `bin`. It runs the command's bundle from the bytecode that the build saved, which spares a tenth of the
// time that a small trace takes. Another version of Node refuses that bytecode, and compiles the bundle as usual.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'command.cjs');
const bytecodeFile = join(__dirname, `command.${process.platform}-${process.arch}.bytecode`);
/** Set by the build, which runs one command so that the code it needs is compiled and saved. */
const saves = process.env.SPANSCOPE_SAVE_BYTECODE === '1';

if (saves || existsSync(bytecodeFile)) {
  const source = `(function (require, module, exports, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, { filename, cachedData: saves ? undefined : readFileSync(bytecodeFile) });
  if (saves) process.once('exit', () => writeFileSync(bytecodeFile, script.createCachedData()));
  script.runInThisContext()(require, module, {}, filename, __dirname);
} else require(filename);
