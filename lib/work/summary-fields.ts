import { defaultRules } from '../context/snapshot';
import type { LineLevel } from '../levels';
import { TRUNCATED_KEY } from '../values/limits';
import { eachField } from '../conversion/substitute';
import { Capped } from './capped';
import type { Thrown } from './step';

const MOST_FIELDS = 200;
const MOST_NOTES = 50;
const MOST_ERRORS = 10;

/** What `summary.*` has added to one unit. */
export class SummaryFields {
  level: LineLevel | undefined = undefined;
  failure: Thrown | undefined = undefined;
  private readonly fields = new Map<string, unknown>();
  private lostFields = 0;
  private notes: Capped<unknown> | undefined = undefined;
  private errors: Capped<unknown> | undefined = undefined;

  get hasErrors(): boolean {
    return this.errors !== undefined;
  }

  has(name: string): boolean {
    return this.fields.has(name);
  }

  bind(fields: object): void {
    eachField(fields, defaultRules(), (name, value) => this.set(name, value));
  }

  count(name: string, amount: number): void {
    const before = this.fields.get(name);
    this.set(name, (typeof before === 'number' ? before : 0) + amount);
  }

  note(text: unknown): void {
    (this.notes ??= new Capped(MOST_NOTES)).add(text);
  }

  error(error: unknown): void {
    (this.errors ??= new Capped(MOST_ERRORS)).add(error);
  }

  fail(error: unknown): void {
    if (!this.failure) this.failure = { error };
    else if (this.failure.error !== error) this.error(error);
  }

  /** Puts the notes and errors among a summary's own fields, and returns the bound ones. */
  addTo(own: Record<string, unknown>): object {
    if (this.notes) own.notes = this.notes.toArray();
    if (this.errors) own.errors = this.errors.toArray();
    const fields = Object.fromEntries(this.fields);
    if (this.lostFields > 0) fields[TRUNCATED_KEY] = `${this.lostFields} more fields`;
    return fields;
  }

  private set(name: string, value: unknown): void {
    if (value === undefined) this.fields.delete(name);
    else if (this.fields.size < MOST_FIELDS || this.fields.has(name)) this.fields.set(name, value);
    else this.lostFields++;
  }
}
