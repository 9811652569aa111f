import { atExitFirst } from '../exit';
import { warnOnce } from '../faults';
import { processWide } from '../process-wide';

// The requests and jobs that have no summary yet, so that the end of the process can sum them up.

export interface OpenUnit {
  readonly isOver: boolean;
  /** Whether its connection is closed, so that its summary is about to be written. */
  readonly isEnding: boolean;
  /** Writes its summary now, because the process is ending. */
  cutOff(): void;
}

/** A unit's place in the list. The list is linked, since a `Set` costs each request a hash. */
export interface Place {
  unit: OpenUnit | undefined;
  older: Place | undefined;
  newer: Place | undefined;
}

/** Beyond this many, the oldest are held weakly, so that units that never end cannot fill memory. */
const MOST_HELD = 10_000;

const list = processWide('open units', () => {
  const overflow = new Set<WeakRef<OpenUnit>>();
  return {
    oldest: undefined as Place | undefined,
    newest: undefined as Place | undefined,
    length: 0,
    overflow,
    sweeper: new FinalizationRegistry<WeakRef<OpenUnit>>((gone) => overflow.delete(gone)),
    /** How many units of the overflow have not ended, whether or not they still exist. */
    openInOverflow: 0,
    firstTasks: new Set<() => void>(),
    isWatchingExit: false,
  };
});

/** Notes that a unit has begun. Give the result to `noteEnded`, once. */
export function noteOpened(unit: OpenUnit): Place {
  if (!list.isWatchingExit) watchExit();
  if (list.length === MOST_HELD) holdWeakly(list.oldest as Place);
  const place: Place = { unit, older: list.newest, newer: undefined };
  if (list.newest) list.newest.newer = place;
  else list.oldest = place;
  list.newest = place;
  list.length++;
  return place;
}

export function noteEnded(place: Place): void {
  if (place.unit) unlink(place);
  else list.openInOverflow--;
}

/** The units that are under way, oldest first. */
export function openUnits(): OpenUnit[] {
  const units = [...list.overflow].flatMap((reference) => reference.deref() ?? []);
  for (let place = list.oldest; place; place = place.newer) units.push(place.unit as OpenUnit);
  return units.filter((unit) => !unit.isOver);
}

/**
 * Sums up each request and job under way as `aborted`. It runs by itself at exit. Call it earlier
 * when the process is sure to exit, so that a flush can take the summaries to the transports.
 */
export function cutOffOpenUnits(): void {
  const tasks = [...list.firstTasks];
  list.firstTasks.clear();
  tasks.forEach(runAtEnd);
  for (const unit of openUnits()) runAtEnd(() => unit.cutOff());
  if (list.openInOverflow > 0)
    warnOnce(
      'open units',
      `${list.openInOverflow} requests or jobs never ended, and have no summary, because more ` +
        `than ${MOST_HELD} were open at once. Look for a promise that never settles.`,
    );
}

/** Lets an adapter that knows more sum up its own unit first. Returns a function that cancels it. */
export function beforeCutOff(task: () => void): () => void {
  list.firstTasks.add(task);
  return () => void list.firstTasks.delete(task);
}

/** A throw would cost the other units their summaries, and change the process's exit code. */
function runAtEnd(task: () => void): void {
  try {
    task();
  } catch (error) {
    warnOnce('cut off', `a request or job could not be summed up at exit: ${String(error)}`);
  }
}

function watchExit(): void {
  list.isWatchingExit = true;
  atExitFirst(cutOffOpenUnits);
}

function holdWeakly(place: Place): void {
  const unit = place.unit as OpenUnit;
  const reference = new WeakRef(unit);
  list.overflow.add(reference);
  list.sweeper.register(unit, reference);
  list.openInOverflow++;
  unlink(place);
}

function unlink(place: Place): void {
  const { older, newer } = place;
  if (older) older.newer = newer;
  else list.oldest = newer;
  if (newer) newer.older = older;
  else list.newest = older;
  place.unit = place.older = place.newer = undefined;
  list.length--;
}
