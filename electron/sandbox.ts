/**
 * An AppImage's launcher adds `--no-sandbox` by itself where the system forbids user namespaces, as Ubuntu 24.04 does.
 * A trace may come from anyone, so the app says what to do instead of going on without.
 */
export function sandboxRefusal(argv: string[], appImage: string | undefined, isRoot: boolean): string | undefined {
  if (!appImage || isRoot || !argv.includes('--no-sandbox')) return undefined;
  return [
    "This system does not allow Chromium's sandbox, and Spanscope does not run without it.",
    'On Ubuntu, put these lines in /etc/apparmor.d/spanscope, and run "sudo systemctl reload apparmor":',
    `abi <abi/4.0>,\nprofile spanscope "${appImage}" flags=(unconfined) { userns, }`,
  ].join('\n\n');
}
