import { isRecord, put, type Data } from '../values/data';
import { MASK } from './names';

const MOST_SECRETS = 20;
const LONGEST = 4096;
/** A secret shorter than this is also part of ordinary words, so it counts only between quotes. */
const SHORT = 6;

/** The values that were masked in an error, whose message and stack may quote them. */
export class SeenSecrets {
  private readonly secrets = new Set<string>();

  add(value: unknown): void {
    if (typeof value !== 'string' && typeof value !== 'number') return;
    const secret = String(value);
    const isSearchable = secret !== '' && secret.length <= LONGEST && !MASK.includes(secret);
    if (isSearchable && this.secrets.size < MOST_SECRETS) this.secrets.add(secret);
  }

  maskText(text: string): string {
    let masked = text;
    for (const secret of [...this.secrets].sort((a, b) => b.length - a.length)) {
      // A message may be JSON, with the secret escaped.
      for (const form of new Set([secret, JSON.stringify(secret).slice(1, -1)])) {
        if (!masked.includes(form)) continue;
        const quotes = secret.length < SHORT ? ['"', "'", '`'] : [''];
        for (const quote of quotes)
          masked = masked.split(quote + form + quote).join(quote + MASK + quote);
      }
    }
    return masked.toWellFormed();
  }

  /** Masks the secrets in every string of `data`, in place. */
  mask(data: Data): Data {
    if (typeof data === 'string')
      return this.secrets.has(data) && data.length >= 3 ? MASK : this.maskText(data);
    if (Array.isArray(data)) return data.map((item) => this.mask(item));
    if (isRecord(data))
      for (const [name, value] of Object.entries(data)) put(data, name, this.mask(value));
    return data;
  }
}
