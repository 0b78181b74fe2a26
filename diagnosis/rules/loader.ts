// A webpack loader, under either bundler. Sass and Babel are loaders too.
import type { Build } from '../model/build.ts';
import { compileOnlyAnnotated, fileThatStartsBabel, removeBabelConfig, rustReactCompiler } from '../remedies/babel.ts';
import { embeddedSass, narrowerRule } from '../remedies/loaders.ts';
import { byHand } from '../remedies/remedy.ts';
import type { Rule } from './rule.ts';
import { type Advice, type Transformer, transformerSuspects } from './transformers.ts';

function advise(build: Build, { name, input, isOwn }: Transformer): Advice {
  if (name.includes('sass-loader')) {
    const how = input
      ? 'look for long loops, @extend, and large libraries that it loads with @use or @import'
      : 'keep shared Sass files to variables and mixins, since every style sheet compiles all that it loads again';
    return { edit: input, remedies: [byHand('simpler-sass', input, how), embeddedSass(build)] };
  }
  const withoutBabel = [removeBabelConfig(build), rustReactCompiler(build), compileOnlyAnnotated(build)];
  if (name.includes('babel') && !isOwn && withoutBabel.some(Boolean)) {
    const edit = fileThatStartsBabel(build);
    const reason = edit === build.settings.babel?.file ? `the app has ${edit}` : `${edit} turns on the React Compiler`;
    const summary = `Babel is much slower than Next.js's own compiler${edit ? `, and runs because ${reason}` : ''}.`;
    return { edit, summary, remedies: withoutBabel };
  }
  const ownLoader = isOwn ? name : null;
  return {
    edit: input ?? ownLoader,
    remedies: [
      input === null ? null : byHand('smaller-input', input, 'make it smaller or simpler'),
      byHand(
        'lighter-loader',
        ownLoader,
        `make ${isOwn ? 'it' : name} do less for each file, or convert the files once, before the build`,
      ),
      narrowerRule(build, name),
    ],
  };
}

export const loader: Rule = {
  kind: 'loader',
  needs: ['loaders'],
  find: (build, costs) => transformerSuspects(build, costs, 'loader', (transformer) => advise(build, transformer)),
};
