// The parsers that only `tune` needs. They are a bundle of their own, so that no other command has to load them.
export { parse as parseScript } from '@babel/parser';
export { applyPatch, createTwoFilesPatch, FILE_HEADERS_ONLY, parsePatch } from 'diff';
export { Parser as HtmlParser } from 'htmlparser2';
export { applyEdits, findNodeAtLocation, modify, parse as parseJsonc, parseTree } from 'jsonc-parser';
export { parse as parseCss } from 'postcss';
