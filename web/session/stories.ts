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

  constructor(
    private readonly debug: Debugger,
    private readonly activity: Activity,
    private readonly files: FileSource,
  ) {}

  forget(): void {
    this.last = undefined;
  }

  /** Of the request that is being served, or else the next, or else the last. The machine ends up where it was. */
  *near(line: string): Task<Story | undefined> {
    const request = this.requestNear(line);
    if (request === undefined) return undefined;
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
