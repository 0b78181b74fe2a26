// Puts the app's settings together from what the probes of its processes report.
import {
  type AppSettings,
  type RouteSettings,
  type TailwindSource,
  type TailwindStyleSheet,
  UNKNOWN_SETTINGS,
} from '../../protocol/app-settings.ts';
import type { FoundCache } from '../../protocol/recorded-cache.ts';
import type { BuildEvent } from './events.ts';

export class RecordedSettings {
  private readonly known = { ...UNKNOWN_SETTINGS };
  private readonly routes = new Map<string, RouteSettings>();
  private readonly loaders = new Map<string, { namedInConfig: boolean }>();
  private readonly styleSheets = new Map<string, TailwindStyleSheet>();
  /** By their whole paths, since they are told before the app's folder is known. */
  private readonly earlierCaches = new Map<string, number>();

  /** `fromApp` gives a path from the app's folder. */
  constructor(private readonly fromApp: (path: string) => string) {}

  take(event: BuildEvent<'settings' | 'route' | 'loader' | 'tailwind'>): void {
    if (event.type === 'settings') this.takeSettings(event);
    else if (event.type === 'route') this.takeRoute(event);
    else if (event.type === 'tailwind') this.takeTailwind(event);
    else this.loaders.set(this.fromApp(event.file), { namedInConfig: event.namedInConfig });
  }

  takeEarlierCache({ folder, bytes }: BuildEvent<'earlierCache'>): void {
    this.earlierCaches.set(folder, bytes);
  }

  describe(): AppSettings {
    return { ...this.known, routes: Object.fromEntries(this.routes), loaders: Object.fromEntries(this.loaders) };
  }

  private withShortPath<Item extends { file: string | null }>(item: Item): Item {
    return { ...item, file: item.file && this.fromApp(item.file) };
  }

  private shortFolder(folder: string): string {
    return this.fromApp(folder) || '.';
  }

  private takeSettings(event: BuildEvent<'settings'>): void {
    const { config, babel, typeScript, unimportedFolders, sourceMaps, sassCompiler, cache } = event;
    const { known } = this;
    if (config) known.config = this.withShortPath(config);
    if (cache) this.takeCache(cache);
    if (typeScript) known.typeScript = this.withShortPath(typeScript);
    if (unimportedFolders)
      known.unimportedFolders = unimportedFolders.map((one) => ({ ...one, folder: this.shortFolder(one.folder) }));
    if (sourceMaps) known.sourceMaps = sourceMaps;
    // Every process that reads next.config names Babel's file, but only one that runs Babel knows what is in it.
    if (babel && (babel.presets || !known.babel?.presets)) known.babel = this.withShortPath(babel);
    // Where it has no program for the system, sass-embedded itself runs sass, so the last to be loaded does the work.
    known.sassCompiler = sassCompiler ?? known.sassCompiler;
  }

  private takeCache({ folder, ...cache }: Omit<FoundCache, 'bytesBeforeCommand'>): void {
    const bytesBeforeCommand = this.earlierCaches.get(folder) ?? 0;
    const others = this.known.caches.filter(({ name }) => name !== cache.name);
    this.known.caches = [...others, { ...cache, folder: folder && this.fromApp(folder), bytesBeforeCommand }];
  }

  private takeRoute({ route, dynamicParams, dynamic, fallback, dataBytes }: BuildEvent<'route'>): void {
    const known = this.routes.get(route);
    this.routes.set(route, {
      // Parallel routes are several pages under one name, and any of them can turn a path away.
      dynamicParams: known?.dynamicParams === false ? false : (dynamicParams ?? known?.dynamicParams ?? null),
      dynamic: dynamic ?? known?.dynamic ?? null,
      fallback: fallback ?? known?.fallback ?? null,
      dataBytes: dataBytes ?? known?.dataBytes,
    });
  }

  private takeTailwind({ version, configFile, styleSheet }: BuildEvent<'tailwind'>): void {
    // Several processes may run Tailwind on one style sheet, and the last may be stopped before it has finished.
    if (styleSheet && (styleSheet.scanned || !this.styleSheets.get(styleSheet.file)?.scanned))
      this.styleSheets.set(styleSheet.file, this.shortStyleSheet(styleSheet));
    const { tailwind } = this.known;
    this.known.tailwind = {
      version: version ?? tailwind?.version ?? null,
      configFile: configFile ? this.fromApp(configFile) : (tailwind?.configFile ?? null),
      styleSheets: [...this.styleSheets.values()],
    };
  }

  private shortStyleSheet(sheet: TailwindStyleSheet): TailwindStyleSheet {
    const shortSource = (source: TailwindSource) => ({
      ...this.withShortPath(source),
      folder: source.folder && this.shortFolder(source.folder),
    });
    return {
      ...this.withShortPath(sheet),
      importedAt: sheet.importedAt && this.withShortPath(sheet.importedAt),
      importSource: sheet.importSource && shortSource(sheet.importSource),
      sources: sheet.sources.map(shortSource),
      folders: sheet.folders.map((total) => ({ ...total, folder: this.shortFolder(total.folder) })),
      largestFile: sheet.largestFile && this.withShortPath(sheet.largestFile),
    };
  }
}
