import { createReadStream, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../../values/reading';
import { Unwrapper } from './containers';
import { decode, mended } from './decode';
import { DocumentReader } from './documents';
import { RowSplitter } from './rows';
import { clearProgress, noticeOnce, progressOf } from '../terminal';

export const STDIN = '-';

async function* bytesOf(file: string): AsyncIterable<Buffer> {
  const showProgress = progressOf(file, statSync(file).size);
  const stream = createReadStream(file);
  for await (const chunk of stream) {
    yield chunk as Buffer;
    showProgress(stream.bytesRead);
  }
}

function reasonOf(error: unknown): string {
  const { errno = 0, syscall } = error as NodeJS.ErrnoException;
  return (syscall && getSystemErrorMap().get(errno)?.[1]) || messageOf(error);
}

/** The files that a command reads, or standard input when it is given none. */
export class Input {
  /** Whether a file could not be read to its end. The others are read all the same. */
  hasFailed = false;
  private readonly files: readonly string[];

  constructor(files: readonly string[]) {
    this.files = files.length > 0 ? files : [STDIN];
  }

  get isRereadable(): boolean {
    const isFile = (file: string): boolean =>
      statSync(file, { throwIfNoEntry: false })?.isFile() === true;
    return !this.hasFailed && this.files.every((file) => file !== STDIN && isFile(file));
  }

  /** The rows of each file in batches, as they arrive. Some may be empty. */
  async *batches(): AsyncIterable<{ file: string; rows: string[] }> {
    for (const file of this.files) {
      const name = file === STDIN ? 'standard input' : file;
      const splitter = new RowSplitter((row) =>
        noticeOnce(`${name}: line ${row} is over 16 MiB, and was skipped`),
      );
      const documents = new DocumentReader(() =>
        noticeOnce(`${name}: the JSON is cut or damaged, so the rest is read as text`),
      );
      const unwrapper = new Unwrapper(() =>
        noticeOnce(`${name}: a line is over 16 MiB, and was skipped`),
      );
      const onInvalid = (): void =>
        noticeOnce(`${name} has bytes that are not utf-8, shown as \ufffd. Convert it with iconv.`);
      const unwrapped = (rows: string[]): string[] =>
        rows.map((row) => mended(unwrapper.unwrap(row), onInvalid));
      try {
        for await (const text of decode(file === STDIN ? process.stdin : bytesOf(file)))
          yield { file, rows: unwrapped(splitter.push(documents.push(text))) };
      } catch (error) {
        this.hasFailed = true;
        noticeOnce(`cannot read ${name}: ${reasonOf(error)}`);
      }
      yield { file, rows: unwrapped([...splitter.push(documents.push('', true)), splitter.end()]) };
      yield { file, rows: unwrapper.end().map((row) => mended(row, onInvalid)) };
      clearProgress();
    }
  }
}
