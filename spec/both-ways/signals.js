/** Lets the test and the server's process wait for each other, so that no scenario has to sleep. */
class Signals {
  #signals = new Map();

  /** `peer` is the child process in the test, and `process` in the child. */
  constructor(peer) {
    this.peer = peer;
    peer.on('message', ({ name, value }) => this.#get(name).resolve(value));
  }

  send(name, value) {
    // A process that has gone is reported by whoever waits for it.
    this.peer.send({ name, value }, () => undefined);
  }

  /** Resolves with the signal's value, also when the signal came first. */
  wait(name) {
    return this.#get(name).promise;
  }

  forget() {
    this.#signals.clear();
  }

  #get(name) {
    if (!this.#signals.has(name)) {
      const signal = {};
      signal.promise = new Promise((resolve) => (signal.resolve = resolve));
      this.#signals.set(name, signal);
    }
    return this.#signals.get(name);
  }
}

module.exports = { Signals };
