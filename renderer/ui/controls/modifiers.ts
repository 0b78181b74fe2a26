const ON_MAC = /Mac/.test(navigator.platform);

/** `Mod+F` as this system writes it. */
export const withModifiers = (keys: string): string =>
  ON_MAC ? keys.replace('Mod', '⌘').replace('Alt', '⌥') : keys.replace('Mod', 'Ctrl');
