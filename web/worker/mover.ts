/** Moves a session by the wall clock, one move at a time, and keeps the page told. A new move ends the last. */
import { MILLISECOND, type Nanoseconds } from "../../core/time.ts";
import type { Arrival } from "../../workbench/debugger/debugger.ts";
import { complete, type Task } from "../../workbench/debugger/history.ts";
import type { Session } from "../session/session.ts";
import type { Motion, Update } from "./messages.ts";

/** In the host's milliseconds. */
const FRAME = 33;

/** A page that was hidden, or a machine that cannot keep up, does not try to make up more than this. */
const LONGEST_LAG = 100;

/** Guest time between looks at the wall clock. */
const LONGEST_SLICE = 100 * MILLISECOND;

/** A move that is over sooner than this shows only where it ended. */
const PATIENCE = 300;

const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Mover {
  private motion: Motion = "still";
  private moves = 0;
  private underWay: Task<unknown> | undefined;

  constructor(
    private readonly session: Session,
    private readonly send: (update: Update) => void,
  ) {}

  get isStill(): boolean {
    return this.motion === "still";
  }

  /** Ends the move that is under way, and says nothing. */
  abandon(): void {
    this.moves++;
    this.underWay?.return(undefined);
    this.underWay = undefined;
    this.motion = "still";
  }

  rest(remark?: string): void {
    this.abandon();
    complete(this.session.lookAhead());
    this.send({ moment: this.session.moment(), motion: "still", remark });
  }

  /** @param task Gives what to say when it is over, if anything. */
  async seek(task: Task<string | undefined>): Promise<void> {
    const move = this.begin("seeking");
    this.underWay = task;
    const began = performance.now();
    for (let shown = began; move === this.moves; ) {
      const { done, value } = task.next();
      if (done) return this.rest(value);
      if (performance.now() - shown < FRAME) continue;
      if (performance.now() - began > PATIENCE) this.send({ moment: this.session.moment(), motion: "seeking" });
      await sleep(0);
      shown = performance.now();
    }
  }

  /** @param speed Guest seconds for each of the host's. */
  async play(speed: number, until: Nanoseconds = Infinity): Promise<void> {
    const { session } = this;
    const { machine } = session;
    const move = this.begin("playing");
    const end = Math.min(until, session.limit);
    let due = machine.now;
    for (let last = performance.now() - FRAME; move === this.moves; ) {
      const frameBegan = performance.now();
      const shown = machine.now;
      due = Math.min(due, shown) + Math.min(frameBegan - last, LONGEST_LAG) * MILLISECOND * speed;
      last = frameBegan;
      const arrival = this.runUntil(Math.min(Math.floor(due), end), frameBegan + FRAME);
      if (arrival.reason !== "time" || machine.now >= end) return this.rest(session.describe(arrival));
      this.send({ moment: session.moment(shown), motion: "playing" });
      await sleep(frameBegan + FRAME - performance.now());
    }
  }

  private runUntil(time: Nanoseconds, deadline: number): Arrival {
    const { session } = this;
    for (;;) {
      const arrival = complete(session.proceed(Math.min(time, session.machine.now + LONGEST_SLICE)));
      if (arrival.reason !== "time" || session.machine.now >= time || performance.now() > deadline) return arrival;
    }
  }

  private begin(motion: Motion): number {
    this.abandon();
    this.motion = motion;
    return this.moves;
  }
}
