import { isRecord, put, type Data } from '../values/data';
import { MASK, maskFor, maskFound, visibleText, type OnFound } from './mask';

const MOST_SECRETS = 20;
const LONGEST = 4096;
/** A secret shorter than this is also part of ordinary words, so it counts only between quotes. */
const SHORT = 6;

function findEach(
  text: string,
  secret: string,
  quote: string,
  reason: string,
  onFound: OnFound,
): void {
  const sought = quote + secret + quote;
  for (let at = text.indexOf(sought); at !== -1; at = text.indexOf(sought, at + sought.length))
    onFound([at + quote.length, at + quote.length + secret.length], reason);
}

/** The values that were masked in an error, whose message and stack may quote them. */
export class SeenSecrets {
  /** Each secret, with the reason that it was masked for. */
  private readonly secrets = new Map<string, string>();

  constructor(private readonly explains: boolean) {}

  add(value: unknown, reason: string): void {
    if (typeof value !== 'string' && typeof value !== 'number') return;
    if (String(value).length > LONGEST || this.secrets.size >= MOST_SECRETS) return;
    const secret = visibleText(String(value), this.explains);
    if (!MASK.includes(secret) && !this.secrets.has(secret)) this.secrets.set(secret, reason);
  }

  maskText(text: string): string {
    return maskFound(text, this.explains, (visible, onFound) => {
      for (const [secret, reason] of this.secrets) {
        // A message may be JSON, with the secret escaped.
        for (const form of new Set([secret, JSON.stringify(secret).slice(1, -1)]))
          for (const quote of secret.length < SHORT ? ['"', "'", '`'] : [''])
            findEach(visible, form, quote, reason, onFound);
      }
    }).toWellFormed();
  }

  /** Masks the secrets in every string of `data`, in place. */
  mask(given: Data, decode: (data: Data) => Data): Data {
    const data = decode(given);
    if (typeof data === 'string') {
      const reason = data.length >= 3 ? this.secrets.get(data) : undefined;
      return reason ? maskFor(reason, this.explains) : this.maskText(data);
    }
    if (Array.isArray(data)) return data.map((item) => this.mask(item, decode));
    if (isRecord(data))
      for (const [name, value] of Object.entries(data)) put(data, name, this.mask(value, decode));
    return data;
  }
}
