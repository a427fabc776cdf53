/** Guest time, and the timers that wait for it. */
import type { Saveable, Saved } from "./snapshots.ts";
import { type Nanoseconds, SECOND } from "./time.ts";

/** Keeps the processor's budget a small integer, which JavaScript engines hold unboxed. */
const LONGEST_SLICE = SECOND / 2;

/** A named alarm that can be set any number of times. While its callback runs, `now` is exactly its due time. */
export class Timer {
  /** Infinity when it is not set. */
  due: Nanoseconds = Infinity;
  /** The scheduler's queue is linked through its timers, so that setting one allocates nothing. */
  next: Timer | undefined = undefined;

  constructor(
    private readonly scheduler: Scheduler,
    readonly name: string,
    readonly callback: () => void,
  ) {}

  get isSet(): boolean {
    return this.due !== Infinity;
  }

  /** Replaces any earlier setting. A time in the past means now. */
  at(time: Nanoseconds): void {
    this.scheduler.enqueue(this, time);
  }

  after(delay: Nanoseconds): void {
    this.at(this.scheduler.now + Math.round(delay));
  }

  cancel(): void {
    this.scheduler.dequeue(this);
  }
}

export class Scheduler implements Saveable {
  /**
   * How much longer the processor may run. It subtracts each instruction's time, and stops when nothing is left.
   * Whatever needs its attention sooner, such as a new timer or an interrupt request, cuts the budget.
   */
  budget = 0;
  /** The time at which the budget runs out. */
  private horizon: Nanoseconds = 0;
  /** While the processor rests, the time up to which it will not look at anything. Otherwise in the past. */
  private restLimit: Nanoseconds = -1;
  private first: Timer | undefined = undefined;
  private readonly timers = new Map<string, Timer>();

  get now(): Nanoseconds {
    return this.horizon - this.budget;
  }

  get nextDue(): Nanoseconds {
    return this.first === undefined ? Infinity : this.first.due;
  }

  /**
   * The last moment before anything else can happen: the processor is at rest, and no other timer fires. A timer's
   * callback may do at once, in order, whatever it has to do up to then, since nothing could tell the difference.
   */
  get quietUntil(): Nanoseconds {
    return Math.min(this.restLimit, this.nextDue - 1);
  }

  timer(name: string, callback: () => void): Timer {
    if (this.timers.has(name)) throw new Error(`two timers are named "${name}"`);
    const timer = new Timer(this, name, callback);
    this.timers.set(name, timer);
    return timer;
  }

  /** Gives the processor a budget that lasts until `limit` or the next timer. */
  beginSlice(limit: Nanoseconds): void {
    const now = this.now;
    this.budget = Math.min(limit - now, this.nextDue - now, LONGEST_SLICE) | 0;
    this.horizon = now + this.budget;
  }

  /** Ends the processor's slice after the present instruction, or its rest after the present timer. */
  wake(): void {
    this.restLimit = -1;
    if (this.budget > 0) this.jumpTo(this.now);
  }

  /** Fires the timers that fell due during the last instruction. */
  fireDue(): void {
    const now = this.now;
    while (this.first !== undefined && this.first.due <= now) this.fire(this.first);
    this.jumpTo(now);
  }

  /** Lets time pass with the processor at rest, until `limit` or until something wakes it. */
  rest(limit: Nanoseconds): void {
    this.restLimit = limit;
    while (this.first !== undefined && this.first.due <= this.restLimit) this.fire(this.first);
    if (this.restLimit > this.now && this.restLimit !== Infinity) this.jumpTo(this.restLimit);
    this.restLimit = -1;
  }

  /** For a timer's callback that works ahead: moves the clock on, no further than `quietUntil`. */
  jumpTo(time: Nanoseconds): void {
    this.horizon = time;
    this.budget = 0;
  }

  /** Ties fire in the order in which they were set. */
  enqueue(timer: Timer, time: Nanoseconds): void {
    this.dequeue(timer);
    const now = this.now;
    timer.due = Math.max(time, now);
    if (!timer.isSet) return;

    let before: Timer | undefined;
    let after = this.first;
    while (after !== undefined && after.due <= timer.due) {
      before = after;
      after = after.next;
    }
    timer.next = after;
    if (before === undefined) this.first = timer;
    else before.next = timer;

    if (timer.due < this.horizon) {
      this.budget = (timer.due - now) | 0;
      this.horizon = timer.due;
    }
  }

  dequeue(timer: Timer): void {
    if (!timer.isSet) return;
    timer.due = Infinity;
    if (this.first === timer) {
      this.first = timer.next;
      return;
    }
    let before = this.first;
    while (before !== undefined && before.next !== timer) before = before.next;
    if (before !== undefined) before.next = timer.next;
  }

  save(): Saved {
    const pending: Saved[] = [];
    for (let timer = this.first; timer !== undefined; timer = timer.next) {
      pending.push({ name: timer.name, due: timer.due });
    }
    return { now: this.now, pending };
  }

  restore(saved: Saved): void {
    const { now, pending } = saved as { now: Nanoseconds; pending: { name: string; due: Nanoseconds }[] };
    while (this.first !== undefined) this.dequeue(this.first);
    // A timer can be overdue by part of an instruction, and must stay so.
    this.jumpTo(0);
    for (const { name, due } of pending) this.timers.get(name)?.at(due);
    this.jumpTo(now);
  }

  private fire(timer: Timer): void {
    this.jumpTo(timer.due);
    this.first = timer.next;
    timer.due = Infinity;
    timer.callback();
  }
}
