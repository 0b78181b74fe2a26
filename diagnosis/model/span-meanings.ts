// What the common spans of Turbopack and Next.js stand for, in a line each.
import type { NodeName } from '../../trace-store/protocol/names.ts';

const ANALYSIS = 'Finds what a parsed file imports and exports, and which of its branches can never run.';
const WHOLE_GRAPH = 'Follows the imports of every route, to find all modules of the app.';
const INVALIDATION = 'Marks the results that depended on a change as out of date.';
const DEV_ROUTE = 'Compiles one route for the development server, and writes its files.';

/** By name alone: the category is the Rust module that a span is written in, and moves from version to version. */
const TURBOPACK: Record<string, string> = {
  'create project': 'Starts Turbopack, and opens its cache on disk.',
  'initialize project': 'Takes in the options from Next.js, and starts to watch the files.',
  'shutdown project': 'Ends Turbopack, which waits for its cache to be saved.',
  'write all entrypoints to disk':
    'The whole compilation of a build: every route, from its sources to its output files.',
  'write endpoint to disk': DEV_ROUTE,
  endpoint_write_to_disk: DEV_ROUTE,
  'read app directory tree': 'Looks through the app folder for pages, layouts and route handlers.',

  'whole app module graph': WHOLE_GRAPH,
  'module graph for app': WHOLE_GRAPH,
  'module graph for endpoint': 'Follows the imports of one route, to find all of its modules.',
  module: 'Follows the imports of one module. A module stands below the first that was seen to import it.',
  'async reference': 'What a dynamic import() brings in. It is still compiled, into chunks of its own.',
  'shared reference': 'What a layout or a page brings in, bundled so that routes can share it.',
  'isolated reference': "What is bundled apart from its importer, such as a client component's code for the browser.",
  'traced reference': 'Files that are not bundled, but that the server needs at run time.',
  resolving: 'Turns what an import asks for into a file, through aliases, node_modules and package.json.',
  'internal resolving': 'One step of resolving an import, such as trying an alias or a folder.',
  'process module': 'Decides by the rules what kind of module a file is, and which loaders it goes through.',
  'parse ecmascript':
    'Parses a JavaScript or TypeScript file and transforms it with SWC, once for each layer it is in.',
  'parse css': 'Parses a style sheet.',
  'analyze ecmascript module': ANALYSIS,
  'analyse ecmascript module': ANALYSIS,
  'compute binding usage info': 'Works out which exports are used anywhere, so that the others can be dropped.',
  'compute async module info': 'Works out which modules have a top-level await, or import one that has.',
  'generating server actions graphs': 'Finds the Server Actions among the modules.',

  'webpack loader': "Runs a rule's webpack loaders on one file, in a Node.js process. Sass and Babel run this way.",

  'app endpoint HTML': 'Bundles one page of the App Router, for the server and for the browser.',
  'app endpoint route': 'Bundles one route handler of the App Router.',
  'server side rendering': 'Bundles client components for rendering on the server.',
  'client side rendering': 'Bundles client components for the browser.',
  'process client references': 'Bundles the client components that a route uses.',
  'build client reference manifest': 'Lists the chunks that each client component needs.',
  chunking: 'Divides modules into output files. It is named for where it starts, but covers all that this imports.',
  'make production chunks': 'Merges small chunks, weighing the number of requests against code that is sent twice.',
  'code generation': "Makes one module's code for a chunk.",
  'precompute code generation': "Works out the edits to a module's code, such as its rewritten imports.",
  'compute merged modules': 'Works out which modules can share one scope.',
  'generate merged code': 'Joins several modules into one scope (scope hoisting).',
  'emit code': 'Prints a syntax tree as JavaScript.',
  'minify chunk item': "Minifies a module's code. It takes longer the larger the module is.",
  'minify ecmascript code': "Minifies a chunk's code.",
  'generate source map': 'Makes the map from output code back to its source.',
  emitting: 'Makes all output files. Code that was not needed before is generated now.',
  'emit asset': 'Makes the content of one output file.',
  'apply effects': 'Carries out the writes to disk that the compilation asked for.',

  'output file tracing': 'Lists the files that a route needs at run time, for its .nft.json.',
  'trace file': 'Takes in the files that a path in the code, as given to fs, could mean.',
  'trace directory': 'Takes in all the files of a folder that a path in the code leads to.',

  'read file': 'Reads one file from disk.',
  'read directory': 'Lists one folder.',
  'write file': 'Writes one output file.',
  'read file before write': 'Compares an output with the file on disk, so as not to write the same again.',
  'save snapshot': "Saves Turbopack's cache for the next run. It grows with all the work before it.",
  persist: "Saves Turbopack's cache for the next run.",
  gc: 'Drops the cached results that nothing needs any more.',

  'file change': 'A file was edited. The work that this set off stands below.',
  'DiskFileSystem file change': 'The file watcher reported a change.',
  invalidate: INVALIDATION,
  'invalidate many': INVALIDATION,
  'server changes subscription': "Keeps a route's server code up to date while files change.",
  'client changes subscription': "Keeps a route's browser code up to date while files change.",
  'entrypoints subscription': 'Keeps the list of routes up to date while files change.',
};

const TURBOPACK_EVENTS: Record<string, string> = {
  'Node.js operation': 'Waits for a free Node.js process. This is time in a queue, not work.',
  'Node.js evaluation': 'The work of a loader or of PostCSS in a Node.js process.',
  'Node.js process startup': 'Starts a Node.js process for loaders or PostCSS.',
  'Node.js initialization': 'A new Node.js process loads the code that it is to run.',
};

const NEXT_JS: Record<string, string> = {
  'next-build': 'All of next build.',
  'run-turbopack': 'The compilation, by Turbopack.',
  'run-typescript': 'Type checking.',
  'static-check': 'Collects page data: loads every route, to see whether it can be prerendered.',
  'is-page-static': 'Loads one route in a worker, and asks it for its static paths.',
  'static-generation': 'Prerenders the static routes.',
  'compile-path': 'Compiles a route because the development server was asked for it.',
};

function meaningsFor(category: string): Record<string, string> {
  if (/^(turbo|next_)/.test(category)) return TURBOPACK;
  return category === 'event' ? TURBOPACK_EVENTS : category === 'nextjs' ? NEXT_JS : {};
}

const LONGEST_NAME_WORDS = 5;

/** A span's title is its name, then what it worked on; so the longest name that begins the title counts. */
export function spanMeaning({ category, title }: NodeName): string | null {
  const meanings = meaningsFor(category);
  for (const words = title.split(' ', LONGEST_NAME_WORDS); words.length > 0; words.pop()) {
    const name = words.join(' ');
    if (Object.hasOwn(meanings, name)) return meanings[name];
  }
  return null;
}
