// Compiles the AssemblyScript kernel into a module that holds it as base64, so that bundles and tests need no file path.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { writeKernelInterface } from './kernel-interface.mjs';

const sources = fileURLToPath(new URL('../trace-store/kernel/assembly/', import.meta.url));
const output = fileURLToPath(new URL('../trace-store/kernel/binary.js', import.meta.url));

/** V8 does not inline WebAssembly on Node 20, so small functions are inlined here. */
const INLINED_SIZE = 500;
/** Rare paths, which would crowd a loop's registers, and loops that want all the registers to themselves. */
const KEPT_APART = `grow placeSlowly allocate restartLane appendEntry addInterval releaseHeld threadOf longNumber
  internString internInteger extendLabel findOrAdd joinLabels readString readValue readValues applyRow switchesV0 switchesV1
  learnShape addPages startSpanWithId noteRelabelled learnRow decodeBlock summariseBlock addEntries`.split(/\s+/);

export async function buildKernel() {
  const hash = createHash('sha256').update(readFileSync(fileURLToPath(import.meta.url)));
  for (const name of readdirSync(sources).sort()) hash.update(readFileSync(sources + name));
  const stamp = `// Built from assembly/ at ${hash.digest('hex')}\n`;
  if (existsSync(output) && readFileSync(output, 'utf8').startsWith(stamp)) return;

  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const inlining = {
    afterCompile(module) {
      binaryen.setOptimizeLevel(3);
      binaryen.setShrinkLevel(0);
      binaryen.setAlwaysInlineMaxSize(INLINED_SIZE);
      for (const name of KEPT_APART) {
        binaryen.setPassArgument('no-inline', `*${name}`);
        module.runPasses(['no-inline']);
      }
      module.runPasses(['remove-unused-module-elements', 'precompute', 'vacuum', 'inlining-optimizing']);
      // So that an index can hold all of the kernel's state.
      for (let at = 0; at < binaryen._BinaryenGetNumGlobals(module.ptr); at++) {
        const { name, mutable } = binaryen.getGlobalInfo(binaryen._BinaryenGetGlobalByIndex(module.ptr, at));
        if (mutable) module.addGlobalExport(name, `global${at}`);
      }
    },
  };
  const flags =
    '-O3 --noAssert --runtime stub --enable simd --use abort= --disableWarning 112 --debug --outFile kernel.wasm'.split(
      ' ',
    );
  let binary;
  const { error, stderr } = await asc.main(['index.ts', '--baseDir', sources, ...flags], {
    transforms: [inlining],
    writeFile: (_name, contents) => {
      binary = Buffer.from(contents);
    },
  });
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`);
  writeKernelInterface(sources);
  writeFileSync(output, `${stamp}export const KERNEL_BASE64 = '${binary.toString('base64')}';\n`);
}

// Also Vitest's global set-up.
export default buildKernel;
