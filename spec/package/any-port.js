// Makes a server from the manual listen on a free port of loopback, in place of the one that it
// names, and tell its parent which. A message from the parent closes the server.
const { Server } = require('node:net');

const { listen } = Server.prototype;
Server.prototype.listen = function listenOnAnyPort() {
  process.once('message', () => this.close(() => process.disconnect()));
  return listen.call(this, 0, '127.0.0.1', () => process.send(this.address().port));
};
