/**
 * `command` with one environment variable set, to paste into a terminal. No word may need quotes.
 * The Windows form works in both PowerShell and cmd, and leaves nothing set. A space before `&&` would join the value.
 */
export const commandWithVariable = (name: string, value: string, command: string, onWindows: boolean): string =>
  onWindows ? `cmd /c "set ${name}=${value}&& ${command}"` : `${name}=${value} ${command}`;
