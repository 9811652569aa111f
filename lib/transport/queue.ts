import { LEVELS } from '../levels';

interface Slot<T> {
  readonly item: T;
  readonly order: number;
  readonly bytes: number;
}

/** The lines of one rank, oldest first. Taking from either end is O(1). */
class Lane<T> {
  bytes = 0;
  private slots: (Slot<T> | undefined)[] = [];
  private start = 0;

  get first(): Slot<T> | undefined {
    return this.slots[this.start];
  }

  push(slot: Slot<T>): void {
    this.slots.push(slot);
    this.bytes += slot.bytes;
  }

  shift(): Slot<T> {
    const slot = this.first as Slot<T>;
    this.slots[this.start++] = undefined;
    if (this.start * 2 >= this.slots.length) {
      this.slots = this.slots.slice(this.start);
      this.start = 0;
    }
    this.bytes -= slot.bytes;
    return slot;
  }

  pop(): Slot<T> {
    const slot = this.slots.pop() as Slot<T>;
    this.bytes -= slot.bytes;
    return slot;
  }
}

/** A first-in, first-out queue bounded in bytes. At the bound, less severe lines give way. */
export class Queue<T> {
  length = 0;
  bytes = 0;
  /** Items are numbered as they come. One that skips the queue takes a number too. */
  nextOrder = 0;
  private readonly lanes = LEVELS.map(() => new Lane<T>());

  /** Adds an item of a rank (0 is the most severe), and returns how many items were dropped. */
  push(item: T, rank: number, bytes: number, mostBytes: number): number {
    let dropped = 0;
    if (this.bytes + bytes > mostBytes) {
      const lesser = this.lanes.slice(rank + 1).reverse();
      const spare = lesser.reduce((sum, lane) => sum + lane.bytes, 0);
      if (this.bytes - spare + bytes > mostBytes) return 1;
      for (const lane of lesser) {
        for (; lane.first && this.bytes + bytes > mostBytes; dropped++) this.forget(lane.pop());
      }
    }
    this.lanes[rank]?.push({ item, order: this.nextOrder++, bytes });
    this.length++;
    this.bytes += bytes;
    return dropped;
  }

  /** A number for an item that skips the queue. */
  takeOrder(): number {
    return this.nextOrder++;
  }

  /** The number of the first item, or else the next number. */
  get oldestOrder(): number {
    return this.oldestLane()?.first?.order ?? this.nextOrder;
  }

  shift(): T | undefined {
    const lane = this.oldestLane();
    return lane && this.forget(lane.shift());
  }

  private oldestLane(): Lane<T> | undefined {
    let oldestOrder: Lane<T> | undefined;
    for (const lane of this.lanes) {
      if (lane.first && lane.first.order < (oldestOrder?.first?.order ?? Infinity))
        oldestOrder = lane;
    }
    return oldestOrder;
  }

  private forget(slot: Slot<T>): T {
    this.length--;
    this.bytes -= slot.bytes;
    return slot.item;
  }
}
