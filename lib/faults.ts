type Listener = (message: string) => void;

const given = new Set<string>();
let listener: Listener | undefined;

/** Names where warnings about misuse go. The default logger sends them to its `onFault`. */
export function sendWarningsTo(next: Listener): void {
  listener = next;
}

/** Warns the first time that `topic` comes up in this process. */
export function warnOnce(topic: string, message: string): void {
  if (given.has(topic)) return;
  given.add(topic);
  listener?.(message);
}
