/** Asks the explainer for the story of whichever interrupt the machine is at. */
import { Failure } from "../../core/errors.ts";
import type { FileSource } from "../../core/files.ts";
import { MILLISECOND, type Nanoseconds } from "../../core/time.ts";
import type { Debugger } from "../../workbench/debugger/debugger.ts";
import type { Task } from "../../workbench/debugger/history.ts";
import { explain } from "../../workbench/explain/explain.ts";
import type { Story } from "../../workbench/explain/story.ts";
import type { Activity } from "./activity.ts";

/** A story stays for this long after its RTI, so that stepping out of its end does not turn the page. */
const AFTERWORD = MILLISECOND / 10;

export class Stories {
  private last: { line: string; request: Nanoseconds; story: Story | undefined } | undefined;

  /** The one that `pdp11 explain` tells of this system, if that is of a stretch of work and not of an interrupt. */
  private stretch: Story | undefined;

  constructor(
    private readonly debug: Debugger,
    private readonly activity: Activity,
    private readonly files: FileSource,
  ) {}

  forget(): void {
    this.last = undefined;
    this.stretch = undefined;
  }

  /** Goes to the heart of the system's own story. Gives the line that it is about, or else the last to request. */
  *goToOwn(): Task<string | undefined> {
    const story = yield* explain(this.debug, { files: this.files });
    const { start, steps } = story;
    const lastRise = (line: string): Nanoseconds => this.activity.requests.get(line)?.rise(start + 1, -1) ?? -1;
    const lines = [...this.activity.requests.keys()].sort((one, other) => lastRise(other) - lastRise(one));
    const line = lines.find((name) => story.title.includes(name));
    if (line === undefined) this.stretch = story;
    else this.last = { line, request: start, story };
    const telling = steps.find(({ kind, effects = [] }) => kind === "instruction" && effects.length > 0);
    yield* this.debug.history.goTo(telling?.time ?? start);
    return line ?? lines.at(0);
  }

  /** Of the request that is being served, or else the next, or else the last. The machine ends up where it was. */
  *near(line: string | undefined): Task<Story | undefined> {
    const { stretch } = this;
    const { now } = this.debug.machine;
    if (stretch && now >= stretch.start && now <= stretch.end + AFTERWORD) return stretch;
    const request = line === undefined ? undefined : this.requestNear(line);
    if (line === undefined || request === undefined) return undefined;
    if (this.last?.line !== line || this.last.request !== request) {
      this.last = { line, request, story: yield* this.tell(line, request) };
    }
    return this.last.story;
  }

  private requestNear(line: string): Nanoseconds | undefined {
    const { now } = this.debug.machine;
    const [requests, service] = [this.activity.requests.get(line), this.activity.service.get(line)];
    const lately = { from: now - AFTERWORD, to: now };
    const [last, next] = [requests?.rise(now + 1, -1), requests?.rise(now, 1)];
    const request = requests?.isActive(lately) || service?.isActive(lately) ? last : (next ?? last);
    // Only one that is known to be granted, or the explainer would run a long way in search of it.
    return request !== undefined && service?.isActive({ from: request, to: Infinity }) ? request : undefined;
  }

  private *tell(line: string, after: Nanoseconds): Task<Story | undefined> {
    const { debug, files } = this;
    const { now, bus } = debug.machine;
    const vector = bus.interrupts.lines.find(({ name }) => name === line)?.vector;
    try {
      return yield* explain(debug, { files, vector, after });
    } catch (error) {
      if (error instanceof Failure) return undefined;
      throw error;
    } finally {
      yield* debug.history.goTo(now);
    }
  }
}
