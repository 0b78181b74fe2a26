// Carries out the steps of a remedy on a variant of the project.
import { join } from 'node:path';
import type { RemedyStep } from '../../trace-store/index.ts';
import { addToJsonList, jsonOf, setInJson } from './json.ts';
import { addToOption, setOption } from './next-config.ts';
import { CannotEdit, type Variant } from './variant.ts';

/** In the order in which Next.js looks for them. */
const CONFIG_FILES = ['next.config.js', 'next.config.mjs', 'next.config.ts', 'next.config.mts'];
const NEW_CONFIG = { file: 'next.config.mjs', text: 'const nextConfig = {\n};\n\nexport default nextConfig;\n' };

/** One app in a variant of the project. */
export interface App {
  variant: Variant;
  /** Absolute, in the user's project. */
  folder: string;
}

export const configPathOf = ({ variant, folder }: App): string | undefined =>
  CONFIG_FILES.map((file) => join(folder, file)).find((path) => variant.read(path) !== null);

/** Makes a next.config if the app has none. */
export function withConfig(app: App, edit: (text: string, path: string) => string): Variant {
  const path = configPathOf(app);
  if (path) return app.variant.edited(path, (text) => edit(text, path));
  const newPath = join(app.folder, NEW_CONFIG.file);
  return app.variant.with(newPath, edit(NEW_CONFIG.text, newPath));
}

function withLine(text: string, line: number | null, added: string): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const lines = text.replace(/\r?\n$/, '').split(newline);
  lines.splice(line === null ? lines.length : line - 1, 0, added);
  return lines.join(newline) + newline;
}

function withStep(app: App, step: RemedyStep): Variant {
  const { variant, folder } = app;
  switch (step.kind) {
    case 'set option':
      return withConfig(app, (text) => setOption(text, step.option, step.value));
    case 'add to option':
      return withConfig(app, (text) => addToOption(text, step.option, step.item));
    case 'add to json list':
      return variant.edited(join(folder, step.file), (text) => addToJsonList(text, step.key, step.item));
    case 'add line':
      return variant.edited(join(folder, step.file), (text) => withLine(text, step.line, step.text));
    case 'remove file':
      return variant.with(join(folder, step.file), null);
    case 'run apart':
    case 'by hand':
      throw new CannotEdit('it is no simple edit');
  }
}

export const withSteps = ({ variant, folder }: App, steps: RemedyStep[]): Variant =>
  steps.reduce((edited, step) => withStep({ variant: edited, folder }, step), variant);

export const packageJsonOf = ({ variant, folder }: App): Record<string, unknown> =>
  jsonOf(variant.read(join(folder, 'package.json')));

export const scriptsOf = (app: App): [name: string, text: string][] =>
  Object.entries(Object(packageJsonOf(app).scripts)).map(([name, text]) => [name, String(text)]);

/** Edits the script that runs `next build`. Of several, it takes the one that `command` names, or else `build`. */
export function withBuildScript(app: App, command: string[], edit: (script: string) => string): Variant {
  const building = scriptsOf(app).filter(([, text]) => /\bnext\s+build\b/.test(text));
  const chosen =
    building.find(([name]) => command.includes(name)) ?? building.find(([name]) => name === 'build') ?? building[0];
  if (!chosen || command.some((word) => /(^|[\\/])next$|\bnext\s+build\b/.test(word))) {
    throw new CannotEdit('the command does not come from a script in package.json');
  }
  const [name, script] = chosen;
  if (edit(script) === script) throw new CannotEdit(`the script "${name}" does not show what to change`);
  return app.variant.edited(join(app.folder, 'package.json'), (text) =>
    setInJson(text, ['scripts', name], edit(script)),
  );
}
