/** Has the browser save what is at `href`. Without a name, the server gives one. */
export const download = (href: string, name = ''): void =>
  Object.assign(document.createElement('a'), { href, download: name }).click();
