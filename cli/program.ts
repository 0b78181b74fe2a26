// The commands and their flags. Each loads its code only when it runs, so that none pays for another's start-up.
import { Command, Option } from 'commander';
import { version } from '../package.json';
import { EXPORT_FORMAT_IDS, FINDINGS_ORDERS, SPAN_SORTS, TOP_MEASURES } from '../trace-store/index.ts';
import { amount, origins, percentage, port, wholeNumber } from './options.ts';

const FILE = ['<file>', 'a trace, a project folder (its newest trace), or - for standard input'] as const;

const markdownOption = () =>
  new Option('--markdown', 'print Markdown, for a job summary or a pull request').conflicts('json');

export const program = new Command('spanscope')
  .description('Shows where time and memory went in a Turbopack, Next.js or other profiling trace.')
  .version(version)
  .showHelpAfterError('Add --help to see the usage.')
  .enablePositionalOptions()
  .exitOverride();

program
  .argument('[files...]', 'traces to open in the desktop app, or in a browser where that cannot start')
  .action(async (files) => (await import('./commands/open.ts')).open(files));

const serverCommand = (name: string, description: string, mcpPortHelp: string) =>
  program
    .command(name)
    .description(description)
    .argument('<files...>', FILE[1])
    .option('-p, --port <port>', '0 takes any free one', port, 5747)
    .option('--mcp-port <port>', mcpPortHelp, port)
    .option('--allow-origin <origin>', 'also let in pages from this origin; may be repeated', origins);

serverCommand(
  'serve',
  'show traces in a browser, at a local address that has a secret token',
  'also serve MCP on this port, without a token',
).action(async (files, options) => (await import('./commands/serve.ts')).serve(files, options));

serverCommand(
  'trace',
  "as `next internal trace`: also serve Next.js's viewer and MCP, without a token",
  '(default: the port after --port)',
).action(async (files, options) => (await import('./commands/serve.ts')).trace(files, options));

program
  .command('mcp')
  .description("answer an agent's questions about traces, over MCP on standard input and output")
  .argument('<files...>', 'traces, or project folders (their newest trace)')
  .option(
    '--try-command <command>',
    'let the agent measure patches by running this build command in a copy of the project',
  )
  .action(async (files, options, command) => {
    if (files.includes('-')) command.error('error: standard input carries MCP, so it cannot also be a trace');
    await (await import('./commands/mcp.ts')).mcp(files, options);
  });

program
  .command('explain')
  .description('say why a Next.js build was slow or died, and which file to change')
  .argument('<file>', `a recording, ${FILE[1]}`)
  .option('--json', 'print JSON')
  .addOption(markdownOption())
  .addOption(
    new Option('--html <file>', 'write one page with the answer and its charts; - for standard output').conflicts([
      'json',
      'markdown',
    ]),
  )
  .action(async (file, options) => (await import('./commands/explain.ts')).explain(file, options));

program
  .command('info')
  .description('print what a trace holds')
  .argument(...FILE)
  .option('--json', 'print JSON')
  .action(async (file, options) => (await import('./commands/info.ts')).info(file, options));

program
  .command('query')
  .description('list spans, as `next internal query-trace` does, without a server')
  .argument(...FILE)
  .option('--parent <id>', 'list below this id (default: the top level)')
  .option('--no-aggregated', 'list raw spans instead of groups')
  .addOption(new Option('--sort <order>', 'value is total corrected duration (default: by start)').choices(SPAN_SORTS))
  .option('--search <text>', 'comma-separated terms, all in the name; searches the whole subtree')
  .option('--max-depth <levels>', 'how deep a search or --depth goes (default: 32)', wholeNumber)
  .option('--depth <levels>', 'levels to nest (default: 1)', wholeNumber)
  .option('--page <number>', 'from 1', wholeNumber)
  .option('--page-size <spans>', 'at most 500 (default: 20)', wholeNumber)
  .option('--json', 'print JSON instead of Markdown')
  .action(async (file, options) => (await import('./commands/query.ts')).query(file, options));

program
  .command('top')
  .description('list groups of spans by their own time or allocations')
  .argument(...FILE)
  .addOption(new Option('--by <measure>', '(default: cpu, or allocations without times)').choices(TOP_MEASURES))
  .option('--from <ms>', "milliseconds from the first span's start", amount)
  .option('--to <ms>', 'likewise', amount)
  .option('--limit <rows>', 'how many groups', wholeNumber, 20)
  .option('--json', 'print JSON')
  .action(async (file, options) => (await import('./commands/top.ts')).top(file, options));

program
  .command('findings')
  .description('print what cost most by file, package and module, what made memory rise, and why tasks ran')
  .argument(...FILE)
  .addOption(
    new Option('--by <measure>', 'what to rank by (default: cpu, or duration for webpack)').choices(FINDINGS_ORDERS),
  )
  .option('--limit <rows>', 'rows in each list (default: 10, or 5000 with --json)', wholeNumber)
  .option('--json', 'print JSON')
  .action(async (file, options) => (await import('./commands/findings.ts')).findings(file, options));

program
  .command('diff')
  .description('say what changed between two traces: time, memory, causes, packages and groups')
  .argument('<before>', FILE[1])
  .argument('<after>', 'likewise')
  .addOption(new Option('--by <measure>', '(default: cpu, or allocations without times)').choices(TOP_MEASURES))
  .option('--limit <rows>', 'rows in each list', wholeNumber, 20)
  .option('--fail-cpu-above <percent>', 'exit with status 1 if the CPU used grew by more (recordings only)', percentage)
  .option('--fail-wall-above <percent>', 'likewise for wall-clock time', percentage)
  .option('--fail-memory-above <percent>', 'likewise for peak memory', percentage)
  .option('--fail-above <percent>', 'likewise for the total of --by', percentage)
  .option('--fail-on-new-cause', 'exit with status 1 if explain finds a cause only in the later trace')
  .option('--json', 'print JSON')
  .addOption(markdownOption())
  .action(async (before, after, options, command) => {
    if (before === '-' && after === '-') command.error('error: only one of the two traces can be standard input');
    await (await import('./commands/diff.ts')).diff(before, after, options);
  });

program
  .command('export')
  .description('write a trace, or a range of it, for other tools')
  .argument(...FILE)
  .addOption(new Option('--format <format>', 'what to write').choices(EXPORT_FORMAT_IDS).makeOptionMandatory())
  .requiredOption('-o, --output <file>', 'where to write; - for standard output')
  .option('--from <ms>', "milliseconds from the first span's start", amount)
  .option('--to <ms>', 'likewise', amount)
  .action(async (file, options) => (await import('./commands/export.ts')).exportTrace(file, options));

program
  .command('record')
  .description('run a command, such as next build, record all of its processes, and say why it was slow')
  .usage('[options] -- <command...>')
  .argument('<command...>', 'next build, next dev, or a script that runs one of them')
  .option('-o, --output <file>', 'where to write (default: a new file in .next-profiles)')
  .option('--tasks', 'record every task execution, to see why tasks ran; several times larger')
  .option('--no-open', 'only write the file')
  .option('--no-probe', 'leave the Node processes alone: no heap, loaders, routes or type checking by file')
  .passThroughOptions()
  .action(async (command, options) => (await import('./commands/record.ts')).recordCommand(command, options));

program
  .command('tune')
  .description('try changes on a copy of the project, and write those that speed up the build as a patch')
  .usage('[options] -- <command...>')
  .argument('<command...>', 'the command that builds the app, such as npm run build')
  .addOption(
    new Option('--aim <aim>', 'a cold build, a rebuild with the cache kept, or peak memory')
      .choices(['cold', 'rebuild', 'memory'])
      .default('cold'),
  )
  .option('--minutes <minutes>', 'begin no build that would end later than this', amount, 30)
  .addOption(new Option('--allow <changes>', 'also try changes that give something up').choices(['all']))
  .option('--try <patch>', 'measure this patch, in place of our own changes; - for standard input')
  .option('-o, --output <patch>', 'where to write the patch (default: a temporary folder)')
  .option('--yes', 'do not ask before running the command many times')
  .option('--json', 'print JSON')
  .addOption(markdownOption())
  .passThroughOptions()
  .action(async (command, options) => (await import('./commands/tune.ts')).tuneCommand(command, options));

for (const command of [program, ...program.commands]) {
  if (!['record', 'tune'].includes(command.name()))
    command.option('--no-cache', 'keep no index of a large trace, and use none');
}

program.hook('preAction', (_, command) => {
  const { from, to, cache } = command.opts();
  // In the environment, it also reaches the workers and the desktop app.
  if (cache === false || program.opts().cache === false) process.env.SPANSCOPE_NO_CACHE = '1';
  if (from > to) command.error('error: --from is after --to');
});
