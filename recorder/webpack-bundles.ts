// Finds the source file of a position in one of webpack's server bundles, which have no maps, by the module's id.
import type { Position } from './probe/frames.ts';
import type { ModuleFile } from './probe/recorder-only.ts';
import { textOf } from './system.ts';

/** A module is a function under its id: `12:(a,b)=>`, `12:a=>`, `12:function(` or `12(a,b){`. The runtime follows the last. */
const MODULE_START =
  /[{,](\d+(?:e\d+)?)(?=:(?:\([\w$,]*\)=>|[\w$]+=>|function\()|\([\w$,]*\)\{)|\}\};var [\w$]+=require\("[./]*webpack-/g;

interface ModuleStart {
  position: Position;
  file: string | null;
}

export class WebpackBundles {
  private readonly fileOfId = new Map<number, string | null>();
  private readonly starts = new Map<string, ModuleStart[]>();

  /** Of a new compilation. */
  addModules(modules: ModuleFile[]): void {
    for (const [id, file] of modules) this.fileOfId.set(id, file);
    this.starts.clear();
  }

  fileAt(bundle: string, [line, column]: Position): string | null {
    if (this.fileOfId.size === 0) return null;
    const starts = this.starts.get(bundle) ?? this.startsIn(textOf(bundle) ?? '');
    this.starts.set(bundle, starts);
    const start = starts.findLast(
      ({ position }) => position[0] < line || (position[0] === line && position[1] <= column),
    );
    return start?.file ?? null;
  }

  private startsIn(bundle: string): ModuleStart[] {
    return bundle.split('\n').flatMap((text, line) =>
      [...text.matchAll(MODULE_START)]
        // An object in the app's own code can look the same, but hardly has a module's id for a key.
        .filter(([, id]) => id === undefined || this.fileOfId.has(Number(id)))
        .map(
          ({ 1: id, index }): ModuleStart => ({ position: [line, index], file: this.fileOfId.get(Number(id)) ?? null }),
        ),
    );
  }
}
