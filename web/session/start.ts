/** Makes a machine of a setup. */
import { InputError } from "../../core/errors.ts";
import { type FileSource, layeredFiles, memoryFiles, readRequired } from "../../core/files.ts";
import { Medium } from "../../core/media.ts";
import { MemoryStore } from "../../core/storage.ts";
import { decodeText } from "../../core/text.ts";
import { HOUR, LONGEST_RUN, type Nanoseconds } from "../../core/time.ts";
import { hasSimhFooter, WithoutFooter } from "../../formats/media/footer.ts";
import { unpack } from "../../formats/media/unpack.ts";
import { readWaveforms } from "../../formats/waveforms/read.ts";
import type { System } from "../../machine/applications/application.ts";
import { BUNDLED_FILES, BUNDLED_ROOT } from "../../machine/bundled.ts";
import { checkDescription } from "../../machine/description.ts";
import { injectFault } from "../../machine/faults/inject.ts";
import { parseFault } from "../../machine/faults/parse.ts";
import { describeImage } from "../../machine/media/image-system.ts";
import { describeSystem } from "../../machine/ready-systems.ts";
import { startSystem } from "../../machine/system.ts";
import { readScenario } from "../../workbench/scenario/read.ts";
import { Stage } from "../../workbench/scenario/stage.ts";
import type { Setup } from "./setup.ts";

export interface Started {
  readonly system: System;
  readonly notes: readonly string[];
  /** The guest time at which the run ends. */
  readonly limit: Nanoseconds;
}

/** The recording stays in the browser's memory, so the synthetic ground does not shake for ever. */
const LONGEST_SYNTHETIC_RUN = HOUR;

/** The bundled files as `init --from` would copy them out, so that an edit can take the place of any. */
const COPIED_OUT: FileSource = {
  read: (path) => BUNDLED_FILES.read(`${BUNDLED_ROOT}/${path}`),
  list: (path) => BUNDLED_FILES.list(`${BUNDLED_ROOT}/${path}`),
};

export function filesOf(setup: Pick<Setup, "files">): FileSource {
  return layeredFiles(memoryFiles(setup.files), COPIED_OUT, BUNDLED_FILES);
}

/** With its lines ended as the editor ends them. */
export function sourceText(files: FileSource, path: string): string | undefined {
  const bytes = files.read(path);
  return bytes && decodeText(bytes).replace(/\r\n?/g, "\n");
}

export function start(setup: Setup): Started {
  const started = STARTERS[setup.kind](setup, filesOf(setup));
  for (const fault of setup.faults ?? []) injectFault(started.system, parseFault(fault));
  return started;
}

const STARTERS: Readonly<Record<Setup["kind"], (setup: Setup, files: FileSource) => Started>> = {
  system({ path, programs, replay }, files) {
    const waveforms = replay && readWaveforms(files, replay);
    const duration = replay ? undefined : LONGEST_SYNTHETIC_RUN;
    const description = describeSystem(path, {}, files);
    const system = startSystem({ description, files, programs, replay: waveforms, duration });
    return { system, notes: [...(waveforms?.notes ?? []), ...system.notes], limit: duration ?? LONGEST_RUN };
  },

  scenario({ path }, files) {
    const { system, limit } = new Stage(readScenario(path, files), { files });
    return { system, notes: [], limit };
  },

  image({ path }, files) {
    const members = unpack(path, readRequired(files, path));
    if (members.length > 1) throw new InputError("it holds several files; unpack it, and drop one", { file: path });
    const store = new MemoryStore(members[0].bytes);
    const medium = new Medium(hasSimhFooter(store) ? new WithoutFooter(store) : store);
    const { table, unit, notes } = describeImage(path, medium);
    const description = checkDescription({ file: path, table, locate: () => ({ file: path }) });
    const system = startSystem({ description, files, media: { [unit]: medium }, interactive: true });
    return { system, notes: [...notes, "the guest writes to a copy, which goes with this page"], limit: LONGEST_RUN };
  },
};
