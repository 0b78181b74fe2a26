// biome-ignore-all lint/style/noRestrictedImports: index.ts would load the whole trace store into every process of a build

export { safeBundlerText } from '../../trace-store/base/safe-text.ts';
export { keptUrl } from '../../trace-store/formats/recording/kept-text.ts';
export type * from '../../trace-store/formats/whole-build/events.ts';
export { CONFIG_FILE } from '../../trace-store/formats/whole-build/paths.ts';
export * from '../../trace-store/formats/whole-build/phases.ts';
export { FRAMEWORK_PACKAGE } from '../../trace-store/formats/whole-build/stacks.ts';
export type * from '../../trace-store/protocol/app-settings.ts';
export type { TimeRange } from '../../trace-store/protocol/measures.ts';
export type * from '../../trace-store/protocol/recorded-cache.ts';
export type { WaitKind } from '../../trace-store/protocol/recorded-code.ts';
export * from '../../trace-store/protocol/whole-build.ts';
