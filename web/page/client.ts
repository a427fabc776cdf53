/** The page's end of the worker. */
import { formatPlace } from "../../core/errors.ts";
import { baseName } from "../../core/files.ts";
import type { Problem } from "../session/views.ts";
import type { Call, Method, Reply, Update } from "../worker/messages.ts";
import type { Service } from "../worker/service.ts";

/** The worker's whole program, which worker.js defines. */
declare function labWorker(): void;

/** The worker would not do as it was asked, for reasons that the user can mend. */
export class Refusal extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(describeProblem).join("\n"));
  }
}

export function describeProblem({ message, place }: Problem): string {
  return place ? `${formatPlace({ ...place, file: baseName(place.file), column: undefined })}: ${message}` : message;
}

export class Client {
  private readonly worker = new Worker(
    URL.createObjectURL(new Blob([`(${labWorker})()`], { type: "text/javascript" })),
  );
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private calls = 0;

  constructor(onUpdate: (update: Update) => void) {
    this.worker.addEventListener("message", ({ data }: MessageEvent<Reply | Update>) => {
      if (!("id" in data)) return onUpdate(data);
      this.waiting.get(data.id)?.(data);
      this.waiting.delete(data.id);
    });
  }

  call<Name extends Method>(
    method: Name,
    ...parameters: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    const call: Call = { id: ++this.calls, method, parameters };
    this.worker.postMessage(call);
    return new Promise((resolve, reject) => {
      this.waiting.set(call.id, (reply) => {
        if ("problems" in reply) reject(new Refusal(reply.problems));
        else resolve(reply.result as Awaited<ReturnType<Service[Name]>>);
      });
    });
  }
}

/** For work that is asked for more often than it can be done: it runs once at a time, and once more if it was missed. */
export function coalesced(work: () => Promise<void>): () => void {
  let state: "idle" | "busy" | "missed" = "idle";
  const run = async (): Promise<void> => {
    if (state !== "idle") {
      state = "missed";
      return;
    }
    state = "busy";
    try {
      await work();
    } finally {
      const wasMissed = (state as string) === "missed";
      state = "idle";
      if (wasMissed) void run();
    }
  };
  return () => void run();
}
