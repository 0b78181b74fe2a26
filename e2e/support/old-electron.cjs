// Loaded into Electron with -r. Playwright reaches the main process by a function that Node has only since 20.16.
process.getBuiltinModule ??= require;
process.argv.splice(process.argv.indexOf('-r'), 2);
