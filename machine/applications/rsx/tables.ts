/** Writes the control blocks for a driver that comes without them, and the three tables that the executive needs. */
import { InputError } from "../../../core/errors.ts";
import { octal } from "../../../core/numbers.ts";
import { suggest } from "../../../core/suggest.ts";
import type { BoardPlan, Description } from "../../description.ts";
import type { Driver } from "./drivers.ts";
import type { DeviceSettings } from "./settings.ts";

/** What is known of a kind of board: where its CSR lies from its first register, and how its driver is usually set up. */
const BOARDS: Readonly<Record<string, DeviceSettings & { readonly csrOffset: number }>> = {
  rk: { csrOffset: 4, dma: true, blocks: 4800 },
  rl: { csrOffset: 0, dma: true, blocks: 10240 },
  tape: { csrOffset: 2, dma: true, timeout: 10 },
  "dti-11b": { csrOffset: 4, power: true, timeout: 3 },
};

/** The boards that DEC's device names stand for, and the guide's. */
const USUAL_BOARDS: Readonly<Record<string, string>> = { DK: "rk", DL: "rl", MS: "tape", MT: "tape", DT: "dti-11b" };

const USUAL = { priority: 5, timeout: 5, blocks: 0, dma: false, power: false, extra: 64, transfers: [] };
const READ_AND_WRITE = [1, 2];
const VIRTUAL_READ_AND_WRITE = [17, 18];
const CSR_SLOTS = { first: 0o160000, last: 0o177776 };
const LAST_VECTOR = 0o774;

export interface Device {
  readonly driver: Driver;
  readonly board: BoardPlan | undefined;
  readonly settings: DeviceSettings;
}

/** A driver's board is the one that its settings name, or that has its name, or that its name usually means. */
export function deviceFor(driver: Driver, description: Description, chosen: DeviceSettings = {}): Device {
  const { boards, source } = description;
  const named = boards.find(({ name }) => name === (chosen.board ?? driver.name.toLowerCase()));
  if (chosen.board !== undefined && !named) {
    const cure = suggest(
      chosen.board,
      boards.map(({ name }) => name),
    );
    throw new InputError(`there is no board "${chosen.board}"; ${cure}`, source.locate(["rsx", "devices"]));
  }
  const board = named ?? (chosen.csr ? undefined : boards.find(({ type }) => type.name === USUAL_BOARDS[driver.name]));
  const { csrOffset = 0, ...usual } = (board && BOARDS[board.type.name]) ?? {};
  const { address, vector, level } = (board?.settings ?? {}) as { address?: number; vector?: number; level?: number };
  const wired = { csr: address && address + csrOffset, vector, priority: level && Math.max(level, USUAL.priority) };
  return { driver, board, settings: { ...wired, ...usual, ...chosen } };
}

function controlBlocks({ driver, settings }: Device, units: number): string[] {
  const { name } = driver;
  const { csr = 0, vector = 0, priority = USUAL.priority, queues = !driver.callsGetPacket } = settings;
  const { timeout, blocks, dma, power, extra, transfers } = { ...USUAL, ...settings };
  checkWiring(driver, csr, vector);
  const control = [dma && "UC.NPR!UC.ALG!1", queues && "UC.QUE!UC.KIL", power && "UC.PWF"].filter(Boolean).join("!");
  const moves = [...READ_AND_WRITE, ...VIRTUAL_READ_AND_WRITE, ...transfers];
  const [low, high] = [0, 16].map((first) => maskOf((bit) => !moves.includes(first + bit)));
  const legalHigh = maskOf((bit) => !VIRTUAL_READ_AND_WRITE.includes(16 + bit));
  const size = `CW2=${blocks >> 16}.,CW3=${blocks & 0xffff}.,CW4=512.`;
  return [
    `\tDCB$\t${name},${units}.,177777,${low},EXTRA=${extra}.,LEGHI=${legalHigh},CTLHI=${high}`,
    ...Array.from({ length: units }, (_, unit) => octal(unit, 1)).map(
      (unit) => `\tUCB$\t${name},${unit},0,CTL=<${control || 0}>,${size},DRIVE=${unit}`,
    ),
    `\tSCB$\t${name},0,${octal(csr)},${octal(vector, 3)},PR${priority},${timeout}.`,
    "\t.BLKB\tC.LGTH",
  ];
}

function maskOf(has: (bit: number) => boolean): string {
  return octal([...Array(16).keys()].reduce((mask, bit) => (has(bit) ? mask | (1 << bit) : mask), 0));
}

function checkWiring({ name, file, handlers }: Driver, csr: number, vector: number): void {
  const key = `rsx.devices.${name}`;
  if (handlers.length > 0 && (csr === 0 || vector === 0)) {
    const cure = `declare [stand-in.${name.toLowerCase()}] in a scenario, or set ${key}.board, or ${key}.csr and ${key}.vector`;
    throw new InputError(`it is not known which board ${name} drives; ${cure}`, { file });
  }
  if (csr !== 0 && (csr < CSR_SLOTS.first || csr > CSR_SLOTS.last || csr % 2 !== 0)) {
    throw new InputError(`${key}.csr must be an even address from 0o160000 to 0o177776`);
  }
  if (vector > LAST_VECTOR || vector % 4 !== 0)
    throw new InputError(`${key}.vector must be a multiple of 4, below 0o1000`);
}

export interface Layout {
  readonly devices: readonly Device[];
  readonly tasks: readonly string[];
  /** The logical units, from 1. */
  readonly luns: readonly { readonly device: string; readonly unit: number }[];
}

/** The module with `$TSKTB`, `$DRVTB` and `$LUNTB`. The last is filled in once the units' addresses are known. */
export function systemModule({ devices, tasks, luns }: Layout): string {
  const unitsOf = (name: string): number =>
    1 + Math.max(...luns.map(({ device, unit }) => (device === name ? unit : 0)));
  const lines = [
    `$TSKTB::.WORD\t${[...tasks, 0].join(",")}`,
    "$DRVTB::",
    ...devices.map(({ driver }) => `\tDRIVR$\t${driver.name},${driver.handlers.join(",") || 0}`),
    "\t.WORD\t0",
    `$LUNTB::.WORD\t${luns.length}.`,
    `\t.BLKW\t${luns.length}.`,
    ...devices.flatMap((device) => (device.driver.hasTables ? [] : controlBlocks(device, unitsOf(device.driver.name)))),
  ];
  return `${lines.join("\n")}\n\t.END\n`;
}
