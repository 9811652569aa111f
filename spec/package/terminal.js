// Makes the command print as it does on a terminal of 100 columns.
Object.assign(process.stdout, { isTTY: true, columns: 100 });
