// A version of the project that exists only in memory: the user's files, with some of them changed.
import { readFileSync, statSync } from 'node:fs';

/** An edit cannot be made safely. The message says why, as part of a sentence. */
export class CannotEdit extends Error {}

export const originalText = (path: string): string | null =>
  statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, 'utf8') : null;

export class Variant {
  constructor(
    /** By absolute path in the user's project. Null stands for a deleted file. */
    readonly changes: ReadonlyMap<string, string | null> = new Map(),
    /** Of the build's environment. They hold secrets, so no patch has them. */
    readonly variables: Readonly<Record<string, string>> = {},
  ) {}

  read(path: string): string | null {
    const changed = this.changes.get(path);
    return changed === undefined ? originalText(path) : changed;
  }

  with(path: string, text: string | null): Variant {
    return new Variant(new Map(this.changes).set(path, text), this.variables);
  }

  withVariable(name: string, value: string): Variant {
    return new Variant(this.changes, { ...this.variables, [name]: value });
  }

  edited(path: string, edit: (text: string) => string): Variant {
    const text = this.read(path);
    if (text === null) throw new CannotEdit(`${path} does not exist`);
    // Writing back what could not be decoded would damage the file.
    if (text.includes('\ufffd')) throw new CannotEdit(`${path} is not UTF-8`);
    return this.with(path, edit(text));
  }
}
