/** The way in: from a request to a loaded machine. */
import { InputError } from "../core/errors.ts";
import { layeredFiles } from "../core/files.ts";
import { octal } from "../core/numbers.ts";
import { suggest } from "../core/suggest.ts";
import type { InterruptLine } from "../qbus/interrupts.ts";
import type { Application, Extra, System, SystemRequest } from "./applications/application.ts";
import { APPLICATIONS } from "./applications/catalogue.ts";
import { BUNDLED_FILES } from "./bundled.ts";
import type { Machine } from "./machine.ts";

const REFUSALS: Readonly<Record<Extra, string>> = {
  programs: "takes no program of yours",
  replay: "takes no replay",
  requests: "takes no I/O requests",
  manual: "does not run the DTI-11B guide's listings",
  picks: "takes no picks",
};

export function startSystem(request: SystemRequest): System {
  const application = applicationFor(request);
  const system = application.start({ ...request, files: layeredFiles(BUNDLED_FILES, request.files) });
  const { units } = system.machine.world.media;
  const stray = Object.keys(request.media ?? {}).find((unit) => !units.has(unit));
  if (stray !== undefined) {
    const cure = units.size > 0 ? suggest(stray, units) : "it has no drives at all";
    throw new InputError(`this system has no unit "${stray}"; ${cure}`);
  }
  return { ...system, notes: [...system.notes, ...sharedVectors(system.machine)] };
}

/** Real boards can be strapped like that too, so it is allowed. It is seldom meant. */
function sharedVectors({ bus }: Machine): string[] {
  const { lines } = bus.interrupts;
  const boardOf = ({ name }: InterruptLine): string => name.slice(0, name.lastIndexOf("."));
  return lines.flatMap((line, slot) => {
    const earlier = lines
      .slice(0, slot)
      .find((other) => other.vector === line.vector && boardOf(other) !== boardOf(line));
    if (!earlier || line.vector === 0) return [];
    return `${earlier.name} and ${line.name} share vector ${octal(line.vector, 1)}; to part them, set ${boardOf(line)}.vector`;
  });
}

function applicationFor(request: SystemRequest): Application {
  const { application: name, source } = request.description;
  const application = APPLICATIONS.find((candidate) => candidate.name === name);
  if (!application) {
    const cure = suggest(
      name,
      APPLICATIONS.map((candidate) => candidate.name),
    );
    throw new InputError(`there is no application "${name}"; ${cure}`, source.locate(["application"]));
  }
  for (const extra of Object.keys(REFUSALS) as Extra[]) {
    const given = [request[extra] ?? []].flat().length > 0;
    if (given && !application.accepts.includes(extra)) {
      const able = APPLICATIONS.filter(({ accepts }) => accepts.includes(extra)).map((other) =>
        other.name.replace("program", "bare"),
      );
      throw new InputError(`this system ${REFUSALS[extra]}; use ${able.join(" or ")}`);
    }
  }
  return application;
}
