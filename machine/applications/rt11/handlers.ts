/** RT-11 handlers, from source or from a `.SYS` file. Block 0 describes one, and its code starts at 1000. */
import { InputError } from "../../../core/errors.ts";
import { baseName, extensionOf, readRequired } from "../../../core/files.ts";
import { wordAt } from "../../../formats/words.ts";
import { type BuildOptions, buildProgram } from "../../../macro11/build.ts";
import { MemoryImage } from "../../../macro11/linker/memory-image.ts";
import type { Program } from "../../../macro11/program.ts";
import { Workspace } from "../../../macro11/source/workspace.ts";

const BLOCK_0 = { codeBytes: 0o52, status: 0o56, options: 0o60, csr: 0o176 };
const CODE = 0o1000;
const QUEUE_POINTERS = [0o1006, 0o1010];
/** Its header, and the two pointers at its end. */
const SMALLEST_CODE = 14;
const FOR_MAPPED_MONITOR = 2;
const TAKES_SPECIAL_FUNCTIONS = 0o2000;
/** No board has more registers than fit in this many bytes. */
const BOARD_SPAN = 0o20;

export interface Handler {
  /** Two letters. */
  readonly name: string;
  readonly file: string;
  /** The whole file, as one segment at 0. */
  readonly program: Program;
  /** The address that must answer for it to be installed, or 0. */
  readonly csr: number;
  readonly takesSpecialFunctions: boolean;
}

/** Whether the handler serves the board that has a register at this address. */
export function isFor({ csr }: Handler, address: number): boolean {
  return Math.abs(csr - address) < BOARD_SPAN;
}

export function isHandlerFile(path: string, { files }: BuildOptions): boolean {
  if (extensionOf(path) === ".sys") return true;
  if ([".sav", ".lda", ".obj"].includes(extensionOf(path))) return false;
  return /^[^;\n]*\.DRBEG|^\w\wLQE:/im.test(new Workspace(files).text(path));
}

/** @param paths A `.SYS` file, or the modules to link. */
export function readHandler(paths: readonly string[], options: BuildOptions): Handler {
  const [file] = paths;
  const linked = extensionOf(file) === ".sys" ? undefined : buildProgram(paths, { ...options, base: CODE });
  const bytes = linked ? imageOf(linked) : readRequired(options.files, file);
  checkImage(bytes, file);
  return {
    name: nameOf(file, linked),
    file,
    program: { symbols: [], statements: [], ...linked, start: undefined, segments: [{ address: 0, bytes }] },
    csr: wordAt(bytes, BLOCK_0.csr),
    takesSpecialFunctions: (wordAt(bytes, BLOCK_0.status) & TAKES_SPECIAL_FUNCTIONS) !== 0,
  };
}

function imageOf({ segments }: Program): Uint8Array {
  const { bytes, isLoaded } = MemoryImage.of(segments);
  return bytes.slice(0, (isLoaded.lastIndexOf(1) + 2) & ~1);
}

function checkImage(bytes: Uint8Array, file: string): void {
  const codeBytes = wordAt(bytes, BLOCK_0.codeBytes);
  const fits = codeBytes >= SMALLEST_CODE && codeBytes % 2 === 0 && CODE + codeBytes <= bytes.length;
  if (!fits || QUEUE_POINTERS.some((offset) => wordAt(bytes, offset) !== 0)) {
    throw new InputError("this is not a whole RT-11 handler; its code must lie between .DRBEG and .DREND", { file });
  }
  if (wordAt(bytes, BLOCK_0.options) & FOR_MAPPED_MONITOR) {
    throw new InputError("this handler is for the XM monitor; use the one without the X, or set MMG$T to 0", { file });
  }
}

/** `.DRBEG` puts the name in front of its labels. RT-11 itself goes by the file's name. */
function nameOf(file: string, linked: Program | undefined): string {
  const label = linked?.symbols.find(({ name }) => /^[A-Z]{2}LQE$/.test(name));
  const name = (label?.name ?? baseName(file)).slice(0, 2).toUpperCase();
  if (/^[A-Z]{2}$/.test(name)) return name;
  throw new InputError("a handler's file is named for its device's two letters, like RK.SYS; rename it", { file });
}
