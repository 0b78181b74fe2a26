import * as z from 'zod';

const RECENT_FILES = 10;
const PANES = 100;

export const paneSizes = z
  .record(z.string().max(200), z.number())
  .refine((panes) => Object.keys(panes).length <= PANES, `Too big: expected at most ${PANES} panes`);

export const settingsValues = z.object({
  window: z
    .object({ width: z.int().positive(), height: z.int().positive(), maximized: z.boolean() })
    .nullable()
    .default(null),
  panes: paneSizes.default({}),
  recentFiles: z.array(z.string()).default([]),
  /** The folders whose source files the user has agreed to show. */
  shownProjects: z.array(z.string()).catch([]),
  /**
   * By the path of a recent file. A view is checked only when it is used, so that a bad one cannot spoil the settings.
   */
  recentViews: z
    .record(
      z.string(),
      z.object({ head: z.object({ bytes: z.int().min(0), sha256: z.string() }), view: z.looseObject({}) }),
    )
    .catch({}),
});
export type SettingsValues = z.infer<typeof settingsValues>;

/** What is remembered, in memory; `settings-file.ts` keeps it between runs. */
export class Settings {
  current: SettingsValues;
  private readonly listeners: ((changes: Partial<SettingsValues>) => void)[] = [];

  constructor(
    values: Partial<SettingsValues> = {},
    private notice: string | null = null,
  ) {
    this.current = settingsValues.parse(values);
  }

  update(changes: Partial<SettingsValues>): void {
    const { recentViews, ...rest } = { ...this.current, ...changes };
    // A view holds names from its trace, so it is forgotten with the file.
    const stillRecent = Object.entries(recentViews).filter(([path]) => rest.recentFiles.includes(path));
    this.current = { ...rest, recentViews: Object.fromEntries(stillRecent) };
    for (const listener of this.listeners) listener(changes);
  }

  addRecent(path: string): void {
    const others = this.current.recentFiles.filter((recent) => recent !== path);
    this.update({ recentFiles: [path, ...others].slice(0, RECENT_FILES) });
  }

  onChange(listener: (changes: Partial<SettingsValues>) => void): void {
    this.listeners.push(listener);
  }

  /** What the user should hear about the settings, once. */
  takeNotice(): string | null {
    const { notice } = this;
    this.notice = null;
    return notice;
  }
}
