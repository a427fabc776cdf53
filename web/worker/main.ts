/** The worker, in which the machine runs, so that the page stays quick whatever the guest does. */
import { UserError } from "../../core/errors.ts";
import { problemsOf } from "../session/problems.ts";
import type { Call, Reply, Update } from "./messages.ts";
import { Service } from "./service.ts";

const send = (message: Reply | Update): void => postMessage(message);
const service = new Service(send);

addEventListener("message", async ({ data: { id, method, parameters } }: MessageEvent<Call>) => {
  try {
    send({ id, result: await Reflect.apply(service[method], service, parameters) });
  } catch (error) {
    if (error instanceof UserError) return send({ id, problems: problemsOf(error) });
    console.error(error);
    send({ id, problems: [{ message: `the lab has a fault of its own (${error}); reload the page` }] });
  }
});
