// A webpack loader, under either bundler. Sass and Babel are loaders too.
import type { Build } from '../model/read-build.ts';
import { editing, isAtLeast, type Rule } from './rule.ts';
import { type Transformer, transformerSuspects } from './transformers.ts';

function adviceFor(build: Build, { name, input }: Transformer): string {
  if (name.includes('sass-loader')) {
    const simpler = input
      ? editing(input, 'look for long loops, @extend, and large libraries that it loads with @use or @import.')
      : 'Every style sheet compiles all that it loads again, so keep shared Sass files to variables and mixins.';
    const embedded =
      " Or install sass-embedded, a faster compiler, and set sassOptions.implementation to 'sass-embedded' in next.config.";
    return simpler + (isAtLeast(build, 15) === false ? '' : embedded);
  }
  if (name.includes('babel')) {
    const hasRustPort = isAtLeast(build, 16, 3) && build.bundler === 'turbopack';
    const faster = hasRustPort
      ? 'set experimental.turbopackRustReactCompiler'
      : "set its compilationMode to 'annotation'";
    const compiler =
      isAtLeast(build, 15) === false ? '' : ` If it runs for the React Compiler, ${faster} in next.config.`;
    return `If the app has a Babel configuration file, remove it: Next.js's own compiler does the common transforms much faster.${compiler}`;
  }
  const where =
    build.bundler === 'webpack'
      ? 'webpack'
      : isAtLeast(build, 15, 3) === false
        ? 'experimental.turbo.rules'
        : 'turbopack.rules';
  const general = `Make ${name} do less for each file, narrow its rule under ${where} in next.config, or convert the files once, before the build.`;
  return input ? `${editing(input, 'make it smaller or simpler.')} ${general}` : general;
}

export const loader: Rule = (build) =>
  transformerSuspects(build, 'loader', (transformer) => adviceFor(build, transformer));
