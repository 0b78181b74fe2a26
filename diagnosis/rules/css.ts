// A PostCSS plugin. Tailwind is one.
import { editing, type Rule } from './rule.ts';
import { POSTCSS, type Transformer, transformerSuspects } from './transformers.ts';

function adviceFor({ name, input }: Transformer): string {
  if (name === '@tailwindcss/postcss') {
    return editing(
      input,
      "let Tailwind scan only your source folders, as in @import 'tailwindcss' source('../src'). It scans every file that Git does not ignore.",
    );
  }
  if (name === 'tailwindcss') {
    return 'Narrow the content patterns in tailwind.config, so that they take in neither node_modules nor large folders of data.';
  }
  if (name === POSTCSS) {
    return 'Look at the plugins in postcss.config. With Tailwind, let it scan only your source folders.';
  }
  return `Make ${name} do less${input ? ` for ${input}` : ' for each style sheet'}, or take it out of postcss.config and run it once, before the build.`;
}

export const css: Rule = (build) => transformerSuspects(build, 'css', adviceFor);
