// Writes the kernel's interface in TypeScript from its AssemblyScript, so that it is kept in one place.
import { readFileSync, writeFileSync } from 'node:fs';

const TYPES = {
  bool: 'boolean',
  void: 'void',
  usize: 'Address',
  Lane: 'Address',
  u32: 'number',
  i32: 'number',
  f64: 'number',
};
const FUNCTION = /^export (?:declare )?function (\w+)\(([^)]*)\): (\w+)/gm;
const PASSED_ON = /^export (\*|\{[^}]*\}) from '\.\/(.*)'/gm;

function methods(text, isWanted) {
  return Array.from(text.matchAll(FUNCTION))
    .filter(([, name]) => isWanted(name))
    .map(([, name, parameters, result]) => {
      const typed = Array.from(parameters.matchAll(/(\w+): (\w+)/g), ([, key, type]) => `${key}: ${TYPES[type]}`);
      return `  ${name}(${typed.join(', ')}): ${TYPES[result]};\n`;
    })
    .join('');
}

/** `sources` is the folder assembly/, with a slash at its end. */
export function writeKernelInterface(sources) {
  const read = (name) => readFileSync(`${sources}${name}.ts`, 'utf8');
  const passedOn = Array.from(read('index').matchAll(PASSED_ON), ([, names, file]) =>
    methods(read(file), (name) => names === '*' || names.match(/\w+/g).includes(name)),
  );
  writeFileSync(
    `${sources}../interface.ts`,
    `// biome-ignore-all format: the build writes this file from assembly/, where each function is described.

/** An address in the kernel's memory. One above 2 GB arrives negative: use \`>>> 0\` before indexing with it. */
export type Address = number;

export interface KernelExports {
${methods(read('index'), () => true)}${passedOn.join('')}}

export interface KernelImports {
${methods(read('host'), () => true)}}
`,
  );
}
