/** All that the page can ask of the worker. */
import { Failure, type Place } from "../../core/errors.ts";
import { MILLISECOND, type Nanoseconds, SECOND } from "../../core/time.ts";
import { READY_SYSTEMS } from "../../machine/ready-systems.ts";
import { complete, type Task } from "../../workbench/debugger/history.ts";
import type { Stride } from "../../workbench/debugger/nesting.ts";
import type { Story } from "../../workbench/explain/story.ts";
import { checkLesson } from "../session/check.ts";
import { type Drop, setupFor } from "../session/dropped.ts";
import { Session } from "../session/session.ts";
import type { Setup } from "../session/setup.ts";
import { filesOf, sourceText, start } from "../session/start.ts";
import type { BufferView, Outline, SeismogramView, TimelineView, Verdict, Window } from "../session/views.ts";
import type { Update } from "./messages.ts";
import { Mover } from "./mover.ts";

export type Direction = 1 | -1;

export class Service {
  #bench: { session: Session; mover: Mover } | undefined;
  readonly #send: (update: Update) => void;

  constructor(send: (update: Update) => void) {
    this.#send = send;
  }

  /** Those that have software of their own to run. */
  readySystems(): string[] {
    return READY_SYSTEMS.filter((name) => name !== "bare");
  }

  /** Powers on a new machine. If it cannot be built, the old one stays. */
  open(setup: Setup): Outline {
    const session = new Session(setup);
    this.#bench?.mover.abandon();
    this.#bench = { session, mover: new Mover(session, this.#send) };
    complete(session.lookAhead());
    return session.outline();
  }

  /** Only to hear what is wrong with the source. */
  assemble(setup: Setup): void {
    start(setup);
  }

  source(setup: Setup, path: string): string {
    return sourceText(filesOf(setup), path) ?? "";
  }

  identify(drop: Drop): Setup {
    return setupFor(drop);
  }

  check(lesson: Setup): Verdict {
    return checkLesson(lesson);
  }

  goTo(time: Nanoseconds): Promise<void> {
    return this.#seek(function* (session) {
      yield* session.goTo(time);
      return undefined;
    });
  }

  /** Gives the interrupt line to follow there. */
  async goToOwnStory(): Promise<string | undefined> {
    let line: string | undefined;
    await this.#seek(function* (session) {
      try {
        line = yield* session.stories.goToOwn();
      } catch (error) {
        // An edit can leave a system with no story to tell.
        if (!(error instanceof Failure)) throw error;
        yield* session.goTo(0);
      }
      return undefined;
    });
    return line;
  }

  step(stride: Stride, direction: Direction): Promise<void> {
    return this.#seek(function* (session) {
      const move = direction > 0 ? session.debugger.forward(stride) : session.debugger.backward(stride);
      return session.describe(yield* move);
    });
  }

  seekRequest(line: string, direction: Direction): Promise<void> {
    return this.#seek(function* (session) {
      const found = yield* session.seekRequest(line, direction);
      return found
        ? undefined
        : `${line} makes no ${direction > 0 ? "request in the next minute" : "earlier request"}.`;
    });
  }

  /** It is answered at once, and goes on playing. */
  play(speed: number, until?: Nanoseconds): void {
    void this.#open.mover.play(speed, until);
  }

  pause(): void {
    this.#open.mover.rest();
  }

  setBreakpoints(places: readonly Place[]): void {
    this.#open.session.setBreakpoints(places);
  }

  type(keys: readonly number[]): void {
    this.#open.session.type(keys);
  }

  /** Takes a fault as `--fault` does, and with no time in it, means at once. Gives it back with its time. */
  inject(text: string): string {
    const { session, mover } = this.#open;
    const soon = (Math.floor(session.machine.now / MILLISECOND) + 1) / (SECOND / MILLISECOND);
    const timed = text.includes("@") ? text : text.replace(/^[^+,]*/, (kind) => `${kind.trim()}@${soon}s`);
    session.inject(timed);
    if (mover.isStill) mover.rest();
    return timed;
  }

  timeline(window: Window, columns: number): TimelineView {
    return this.#open.session.activity.timeline(window, columns);
  }

  buffers(link: number): BufferView[] {
    return this.#open.session.telemetry[link]?.buffers() ?? [];
  }

  seismograms(): SeismogramView {
    return this.#open.session.seismograms.view();
  }

  /** Of the line's request that is being served, or else of its next. There is none while the machine moves. */
  story(line: string | undefined): Story | undefined {
    const { session, mover } = this.#open;
    return mover.isStill ? complete(session.stories.near(line)) : undefined;
  }

  get #open(): { session: Session; mover: Mover } {
    if (!this.#bench) throw new Error("no machine is open");
    return this.#bench;
  }

  #seek(move: (session: Session) => Task<string | undefined>): Promise<void> {
    const { session, mover } = this.#open;
    return mover.seek(move(session));
  }
}
