/** Runs the ready systems in this process. */
import { layeredFiles, memoryFiles } from "../../core/files.ts";
import { readBytes } from "../../core/storage.ts";
import { decodeText } from "../../core/text.ts";
import { MINUTE } from "../../core/time.ts";
import { BUNDLED_FILES, BUNDLED_ROOT } from "../../machine/bundled.ts";
import { injectFault } from "../../machine/faults/inject.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";

const COPY = "copy";

/** The bundled files as a user's own copy, in which each file named in `edits` has had [old, new] replaced. */
function editedCopy(edits) {
  const original = (path) => (path.startsWith(COPY) ? BUNDLED_ROOT + path.slice(COPY.length) : path);
  const edited = Object.entries(edits).map(([path, [old, replacement]]) => {
    const text = decodeText(BUNDLED_FILES.read(`${BUNDLED_ROOT}/${path}`));
    const changed = text.replace(old, () => replacement);
    if (changed === text) throw new Error(`${path} has no ${old}`);
    return [`${COPY}/${path}`, changed];
  });
  return layeredFiles(memoryFiles(Object.fromEntries(edited)), {
    read: (path) => BUNDLED_FILES.read(original(path)),
    list: (path) => BUNDLED_FILES.list(original(path)),
  });
}

/**
 * A ready system at power-on. Options: `set`, `faults` (as --fault gives them), `texts` (the user's files, by name),
 * `edits` (see above), and anything else in a system request. The system gains `printed`, the console so far.
 */
export function loadSystem(name, { set = {}, faults = [], texts = {}, edits, ...request } = {}) {
  const files = layeredFiles(memoryFiles(texts), editedCopy(edits ?? {}));
  const description = describeSystem(edits ? `${COPY}/images/${name}.toml` : name, set, files);
  const system = startSystem({ description, files, ...request });
  for (const fault of faults) injectFault(system, parseFault(fault));
  system.printed = "";
  system.machine.console.onOutput((character) => {
    if (character !== 0o15) system.printed += String.fromCharCode(character);
  });
  return system;
}

/** Runs a loaded system to its end. Gives it back with `stop`, its results, the report as one text, and its `tape`. */
export function finish(system, limit = 30 * MINUTE) {
  const stop = system.machine.run(limit);
  const results = system.results(stop);
  const tape = system.machine.world.media.get("tape0");
  return { ...system, ...results, stop, report: results.report.join("\n"), tape: tape && readBytes(tape) };
}

export function runSystem(name, { limit, ...options } = {}) {
  return finish(loadSystem(name, options), limit);
}
