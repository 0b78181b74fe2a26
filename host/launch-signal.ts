// How the desktop app tells the command that started it that it is up: by a line on its standard output.
export const LAUNCHED_VARIABLE = 'SPANSCOPE_LAUNCHED';
export const STARTED_LINE = 'spanscope: started\n';
