import { describe, expect, it } from "vitest";
import { Scheduler } from "../../core/scheduler.ts";

function withTimers(...names) {
  const scheduler = new Scheduler();
  const fired = [];
  const timers = names.map((name) => scheduler.timer(name, () => fired.push(`${name}@${scheduler.now}`)));
  return { scheduler, fired, timers };
}

describe("the scheduler", () => {
  it("fires by time, and ties in the order in which they were set", () => {
    const { scheduler, fired, timers } = withTimers("a", "b", "c", "d");
    const [a, b, c, d] = timers;
    for (const timer of [a, c, b, d]) timer.at(20);
    a.at(20);
    d.at(10);
    scheduler.rest(50);
    expect(fired).toEqual(["d@10", "c@20", "b@20", "a@20"]);
    expect(scheduler.now).toBe(50);
  });

  it("never fires a cancelled timer", () => {
    const { scheduler, fired, timers } = withTimers("a", "b");
    for (const timer of timers) timer.after(5);
    timers[1].cancel();
    scheduler.rest(9);
    expect(fired).toEqual(["a@5"]);
  });

  it("cuts the processor's budget for a timer that is set during its slice", () => {
    const { scheduler, timers } = withTimers("a");
    scheduler.beginSlice(1000);
    scheduler.budget -= 100;
    timers[0].after(50);
    expect([scheduler.now, scheduler.budget]).toEqual([100, 50]);
  });

  it("shows an overdue timer its own time, and then goes back to the processor's", () => {
    const { scheduler, fired, timers } = withTimers("a");
    timers[0].at(100);
    scheduler.beginSlice(1000);
    scheduler.budget -= 130;
    scheduler.fireDue();
    expect([fired, scheduler.now]).toEqual([["a@100"], 130]);
  });

  it("ends a rest when it is woken, and is quiet only up to the next timer", () => {
    const scheduler = new Scheduler();
    let quiet = 0;
    const waker = scheduler.timer("waker", () => {
      quiet = scheduler.quietUntil;
      scheduler.wake();
    });
    scheduler.timer("later", () => {}).at(70);
    waker.at(30);
    scheduler.rest(100);
    expect([scheduler.now, quiet]).toEqual([30, 69]);
  });

  it("restores its timers with their order", () => {
    const first = withTimers("a", "b");
    first.timers[1].at(7);
    first.timers[0].at(7);
    const second = withTimers("a", "b");
    second.scheduler.restore(first.scheduler.save());
    second.scheduler.rest(10);
    expect(second.fired).toEqual(["b@7", "a@7"]);
  });
});
