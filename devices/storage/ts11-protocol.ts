/** The TS-11's two registers, and the packets in memory through which everything else is said. */
import { register } from "../../qbus/registers.ts";

export const TSBA = register("TSBA", 0, "Bus address", {
  ADDRESS: [0o177777, "read-only", "Where the latest transfer ended"],
});

export const TSDB = register("TSDB", 0, "Data buffer: a write starts a command", {
  PACKET: [0o177774, "write-only", "Bits 15:2 of the command packet's address"],
  PACKET_HIGH: [0o000003, "write-only", "Its bits 17:16"],
});

export const TSSR = register("TSSR", 2, "Status", {
  SC: [0o100000, "read-only", "Special condition: the termination class is not 0, or RMR or NXM is set"],
  RMR: [0o010000, "read-only", "Register modification refused: a command came while the last was running"],
  NXM: [0o004000, "read-only", "Memory did not answer"],
  NBA: [0o002000, "read-only", "Needs a message buffer's address, from Write Characteristics"],
  ADDRESS_HIGH: [0o001400, "read-only", "Bits 17:16 of TSBA"],
  SSR: [0o000200, "read-only", "Subsystem ready"],
  OFL: [0o000100, "read-only", "The drive is off line"],
  TC: [0o000016, "read-only", "Termination class"],
});

export const TSDBX = register("TSDBX", 2, "Extended data buffer (high byte); any other write initialises", {
  BOOT: [0o100000, "write-only", "Rewinds, and reads the second record to address 0"],
  PACKET_HIGHEST: [0o007400, "write-only", "Bits 21:18 of the next command packet's address"],
});

/** The first word of a command packet. */
export const HEADER = {
  /** Hands the message buffer to the controller. */
  ACK: 0o100000,
  /** Clears the volume check. */
  CVC: 0o040000,
  /** A reread does its reading first, and its spacing second. */
  OPP: 0o020000,
  /** Swaps bytes. */
  SWB: 0o010000,
  MODE: 0o007400,
  IE: 0o000200,
  /** With the header type, which must be 0. */
  CODE: 0o000177,
} as const;

export const TERMINATION = {
  NORMAL: 0,
  TAPE_STATUS_ALERT: 2,
  FUNCTION_REJECT: 3,
  RECOVERABLE_TAPE_MOVED: 4,
  RECOVERABLE_TAPE_NOT_MOVED: 5,
  POSITION_LOST: 6,
} as const;

/** The first word of a message packet. */
export const MESSAGE = {
  ACK: 0o100000,
  ILLEGAL: 0o000400,
  NOT_EXECUTABLE: 0o001000,
  END: 0o20,
  FAIL: 0o21,
  ERROR: 0o22,
} as const;

/** The extended status words that follow a message's header, length and residual count. */
export const XST0 = {
  TAPE_MARK: 0o100000,
  RECORD_SHORT: 0o040000,
  LOGICAL_END: 0o020000,
  RECORD_LONG: 0o010000,
  WRITE_LOCK_ERROR: 0o004000,
  NOT_EXECUTABLE: 0o002000,
  ILLEGAL_COMMAND: 0o001000,
  ILLEGAL_ADDRESS: 0o000400,
  MOTION: 0o000200,
  ONLINE: 0o000100,
  INTERRUPT_ENABLED: 0o000040,
  VOLUME_CHECK: 0o000020,
  PHASE_ENCODED: 0o000010,
  WRITE_LOCKED: 0o000004,
  BOT: 0o000002,
  EOT: 0o000001,
} as const;
export const XST1 = { UNCORRECTABLE: 0o000002 } as const;
export const XST2 = { OPERATION_MOVED_TAPE: 0o100000, EXTENDED_FEATURES: 0o000200 } as const;
export const XST3 = { INCOMPLETE: 0o000100, REVERSE: 0o000040, REVERSE_INTO_BOT: 0o000001 } as const;

/** The fourth word of the characteristics. */
export const OPTIONS = {
  /** Skipping marks stops at two in a row. */
  ESS: 0o200,
  /** With ESS, so does a mark that is first on the tape. */
  ENB: 0o100,
  /** Message Buffer Release interrupts. */
  ERI: 0o020,
} as const;

/** In the fifth word of the characteristics. Only drive 0 is there. */
export const UNIT_SELECT = 0o7;

export type Step =
  | `${"read" | "space" | "space records" | "skip marks"} ${"forward" | "reverse"}`
  | "write"
  | "write mark"
  | "erase"
  | "rewind"
  | "start rewind"
  | "unload";

export interface Command {
  readonly name: string;
  /** What the tape does, in order. */
  readonly steps: readonly Step[];
  /** Its steps when the header has OPP. */
  readonly opposite?: readonly Step[];
  /** How much of the packet it uses: a header; a header and a count; or a header, an address and a count. */
  readonly words: 1 | 2 | 4;
}

export const WRITE_CHARACTERISTICS: Command = { name: "write characteristics", words: 4, steps: [] };
export const RELEASE_MESSAGE_BUFFER: Command = { name: "release message buffer", words: 1, steps: [] };
/** Asked for through TSDBX, with no packet. */
export const BOOT: Command = { name: "boot", words: 4, steps: ["rewind", "space forward", "read forward"] };

const REREAD_PREVIOUS: Command = {
  name: "reread previous",
  words: 4,
  steps: ["space reverse", "read forward"],
  opposite: ["read reverse", "space forward"],
};

const REREAD_NEXT: Command = {
  name: "reread next",
  words: 4,
  steps: ["space forward", "read reverse"],
  opposite: ["read forward", "space reverse"],
};

/** By the header's mode and code. */
export const COMMANDS = new Map<number, Command>([
  [0o0001, { name: "read next", words: 4, steps: ["read forward"] }],
  [0o0401, { name: "read previous", words: 4, steps: ["read reverse"] }],
  [0o1001, REREAD_PREVIOUS],
  [0o1401, REREAD_NEXT],
  [0o0004, WRITE_CHARACTERISTICS],
  [0o0005, { name: "write", words: 4, steps: ["write"] }],
  [0o1005, { name: "write retry", words: 4, steps: ["space reverse", "erase", "write"] }],
  [0o0006, { name: "write subsystem memory", words: 4, steps: [] }],
  [0o0010, { name: "space records forward", words: 2, steps: ["space records forward"] }],
  [0o0410, { name: "space records reverse", words: 2, steps: ["space records reverse"] }],
  [0o1010, { name: "skip marks forward", words: 2, steps: ["skip marks forward"] }],
  [0o1410, { name: "skip marks reverse", words: 2, steps: ["skip marks reverse"] }],
  [0o2010, { name: "rewind", words: 1, steps: ["rewind"] }],
  [0o0011, { name: "write mark", words: 1, steps: ["write mark"] }],
  [0o0411, { name: "erase", words: 1, steps: ["erase"] }],
  [0o1011, { name: "write mark retry", words: 1, steps: ["space reverse", "erase", "write mark"] }],
  [0o0012, RELEASE_MESSAGE_BUFFER],
  [0o0412, { name: "rewind and unload", words: 1, steps: ["unload"] }],
  [0o1012, { name: "clean", words: 1, steps: [] }],
  [0o2012, { name: "rewind with immediate interrupt", words: 1, steps: ["start rewind"] }],
  [0o0013, { name: "initialise", words: 1, steps: [] }],
  [0o0017, { name: "get status", words: 1, steps: [] }],
]);
