/** Text that a spreadsheet would run as a formula: also with a full-width sign, or after spaces that it trims. */
export const FORMULA_START = /^[\t\r\n]|^[\s\p{C}]*[=+\-@\uff1d\uff0b\uff0d\uff20]/u;
