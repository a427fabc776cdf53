/** A first scenario for the user's own source, on the system that the source is written for. */
import { relative, resolve } from "node:path";
import { baseName, extensionOf, joinPath, normalPath, readRequired } from "../../core/files.ts";
import { decodeSource } from "../../macro11/source/text.ts";
import { HOST_FILES } from "../host-files.ts";
import type { Starter } from "./copies.ts";

const RSX_DRIVER = /^[^;\n]*\$([A-Z]{2})TBL\s*::?/im;
const RT11_HANDLER = /^[^;\n]*\.DRBEG\s+([A-Z]{2})/im;
const RT11_PROGRAM = /^[^;\n]*\.MCALL[^;\n]*\s*\.(EXIT|PRINT|TTY|READ|WRIT|GTLIN|LOOKUP)/im;

const REQUESTS = `
# Each request goes to the driver in turn. Change them to suit its device.
[[request]]
function = "write"
block = 1
bytes = 512
data = "A FIRST TEST"

[[request]]
function = "read"
block = 1
bytes = 512
expect = { status = "success", same-as = 1 }
`;

/** The disk controllers that RT-11's handlers drive. */
const HANDLERS_DISKS: Readonly<Record<string, string>> = { RK: "rk", DL: "rl", DU: "du" };
const MODELLED_DEVICES = [...Object.keys(HANDLERS_DISKS), "DK", "MS", "MT", "DT", "DI"];

const standInFor = (device: string): string => `
# If ${device}'s board is not one that is modelled, describe it here. docs/scenarios.md has the keys of a stand-in.
# [stand-in.${device.toLowerCase()}]
# address = 0o177514
# vector = 0o200
# interrupt = ["READY", "IE"]
# registers.CSR = { value = 0o200, bits = { READY = 0o200, IE = 0o100 }, read-only = "READY" }
# registers.BUF = {}
# on = [{ write = "BUF", clear = "READY" }, { write = "BUF", after = "1ms", set = "READY" }]
`;

const EXPECTATIONS = `
[expect]
stop = "halt"
checks = "clean"
# console = "DONE"
# registers = { R0 = 0 }
# memory = { COUNT = 10 }
`;

const BINARIES = [".obj", ".olb", ".lda", ".sav", ".sys", ".sml", ".mlb"];

function textOf(path: string): string {
  const bytes = readRequired(HOST_FILES, path);
  return BINARIES.includes(extensionOf(path)) ? "" : decodeSource(bytes, path);
}

export function firstScenario(sources: readonly string[], folder: string): Starter {
  const text = sources.map(textOf).join("\n");
  const driver = RSX_DRIVER.exec(text)?.[1];
  const linkedHandler = sources.find((path) => extensionOf(path) === ".sys");
  const handler = RT11_HANDLER.exec(text)?.[1] ?? (linkedHandler && /^[A-Z]{2}/i.exec(baseName(linkedHandler))?.[0]);
  const device = (driver ?? handler)?.toUpperCase();
  const disk = handler && HANDLERS_DISKS[handler.toUpperCase()];
  const isForRt11 =
    handler || linkedHandler || RT11_PROGRAM.test(text) || sources.some((path) => extensionOf(path) === ".sav");
  const system = driver ? "rsx" : isForRt11 ? "rt11" : "bare";

  const name = baseName(sources[0]);
  const paths = sources.map((path) => JSON.stringify(normalPath(relative(resolve(folder), resolve(path)))));
  const heading = [
    `name = ${JSON.stringify(`${name} ${device ? "writes a block and reads it back" : "runs to its end"}`)}`,
    `system = "${system}"`,
    `program = [${paths.join(", ")}]`,
    ...(disk ? [`set = { "${disk}.board" = "${disk}" }`, `attach = { ${disk}0 = "blank" }`] : []),
    'for = "10s" # of guest time, at most',
    "",
  ].join("\n");
  const standIn = device && !MODELLED_DEVICES.includes(device) ? standInFor(device) : "";
  const file = `${name.replace(/\.[^.]*$/, "").toLowerCase()}.toml`;
  return {
    files: new Map([[file, heading + standIn + (device ? REQUESTS : "") + EXPECTATIONS]]),
    nextSteps: [
      [`pdp11 test ${folder}`, `run it, on the ${system} system`],
      [`edit ${joinPath(folder, file)}`, "say what is to happen, and what must come of it"],
    ],
  };
}
