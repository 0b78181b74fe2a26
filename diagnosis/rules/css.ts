// A PostCSS plugin. Tailwind is one.
import { formatBytes, type TailwindStyleSheet } from '../../trace-store/protocol/index.ts';
import { ALL_OF_POSTCSS, type Build } from '../model/build.ts';
import { byHand } from '../remedies/remedy.ts';
import {
  heaviestStyleSheet,
  ignoreFolder,
  narrowerContent,
  narrowerSourceLine,
  onlySourceFolders,
  outsizedFile,
  sourceToBlame,
} from '../remedies/tailwind.ts';
import { counted } from '../words/amounts.ts';
import type { Rule } from './rule.ts';
import { type Advice, type Transformer, transformerSuspects } from './transformers.ts';

function whatTailwindReads(sheet: TailwindStyleSheet | undefined): string | undefined {
  if (!sheet?.scanned) return undefined;
  const outsized = outsizedFile(sheet);
  const all = `Tailwind reads ${counted(sheet.scanned.files, 'file')} (${formatBytes(sheet.scanned.bytes)}) for class names.`;
  return outsized ? `${all} ${outsized.file} alone has ${formatBytes(outsized.bytes)}.` : all;
}

function adviseTailwind3(build: Build, input: string | null): Advice {
  const sheet = heaviestStyleSheet(build);
  const edit = build.settings.tailwind?.configFile ?? input;
  return { edit, summary: whatTailwindReads(sheet), remedies: [narrowerContent(build, sheet)] };
}

function adviseTailwind4(build: Build, input: string | null): Advice {
  const sheet = heaviestStyleSheet(build);
  if (!sheet?.scanned) return { edit: input, remedies: [onlySourceFolders(build, input, 'it has no source() yet')] };
  const summary = whatTailwindReads(sheet);
  const source = sourceToBlame(sheet);
  if (source) return { edit: source.file, line: source.line, summary, remedies: [narrowerSourceLine(source)] };
  const { file = sheet.file, line } = sheet.importedAt ?? {};
  const scansOnlyListed = sheet.importSource?.folder === null;
  const remedies = scansOnlyListed
    ? [byHand('fewer-tailwind-sources', file, 'remove the @source lines whose files have no class names of the site')]
    : [ignoreFolder(build, sheet), onlySourceFolders(build, file, true)];
  return { edit: file, line, summary, remedies };
}

function advise(build: Build, { name, input, isOwn }: Transformer): Advice {
  if (name === '@tailwindcss/postcss') return adviseTailwind4(build, input);
  if (name === 'tailwindcss') return adviseTailwind3(build, input);
  if (name === ALL_OF_POSTCSS) {
    const look = byHand('lighter-postcss', null, 'record the build, to see which plugin of postcss.config is slow');
    return { edit: input, remedies: [look, onlySourceFolders(build, input, 'it is Tailwind 4 with no source() yet')] };
  }
  const how = `make ${isOwn ? 'it' : name} do less for ${input ?? 'each style sheet'}, or run it once, before the build, and not from postcss.config`;
  return { edit: isOwn ? name : input, remedies: [byHand('lighter-plugin', isOwn ? name : null, how)] };
}

export const css: Rule = {
  kind: 'css',
  needs: ['loaders'],
  find: (build, costs) =>
    transformerSuspects(build, costs, 'postcss-plugin', (transformer) => advise(build, transformer)),
};
