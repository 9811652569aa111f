// Makes the command and the logger print as they do on a terminal of 100 columns.
const tty = require('node:tty');

Object.assign(process.stdout, { isTTY: true, columns: 100 });
tty.isatty = (descriptor) => descriptor === 1;
