/** The commands that show the machine, and leave it as it is. */
import { InputError } from "../../../core/errors.ts";
import { octal } from "../../../core/numbers.ts";
import { decodeText } from "../../../core/text.ts";
import { expandTabs } from "../../../macro11/diagnostics.ts";
import { compileExpression } from "../expression.ts";
import * as views from "../views.ts";
import { addressOf, type CommandContext, type DebugCommand, locateCode, locateWord, splitCount } from "./command.ts";

const LINES_AROUND = 5;

export const LOOKING: readonly DebugCommand[] = [
  {
    name: "who",
    usage: "ADDRESS",
    summary: "say which instruction or board last wrote this word",
    *run(address, { debug }) {
      const write = yield* debug.lastWrite(locateWord(address, debug.inspector));
      return [write ? views.showWrite(debug.inspector, write) : "Nothing has written it since the run began."];
    },
  },
  {
    name: "where",
    summary: "show the time and the next instruction",
    run: (_, { debug }) => views.showPlace(debug.inspector),
  },
  {
    name: "backtrace",
    short: "bt",
    summary: "show the calls and interrupts that led here",
    run: (_, { debug }) => views.showBacktrace(debug.inspector, debug.callStack.frames()),
  },
  {
    name: "registers",
    short: "r",
    usage: "[BOARD]",
    summary: "show the processor's registers, or a board's, by field",
    run: (board, { debug: { inspector } }) =>
      board ? views.showBoard(inspector, board) : views.showProcessor(inspector),
  },
  {
    name: "print",
    short: "p",
    usage: "EXPRESSION",
    summary: "show a value, such as R0, @COUNT or dti.CSR.BUFFUL",
    run(text, { debug }) {
      const value = compileExpression(text, debug.inspector).value();
      const signed = value >> 15 === 1 ? `  ${value - 0o200000}.` : "";
      return [`${octal(value)}  ${value}.${signed}`];
    },
  },
  {
    name: "examine",
    short: "x",
    usage: "ADDRESS [WORDS]",
    summary: "show memory",
    run(text, { debug: { inspector } }) {
      const { address, count } = splitCount(text, 8);
      return views.showMemory(inspector, addressOf(address, inspector), count);
    },
  },
  { name: "list", short: "l", usage: "[LABEL | FILE:LINE]", summary: "show the source", run: listSource },
  {
    name: "disassemble",
    usage: "[ADDRESS [COUNT]]",
    summary: "show memory as instructions",
    run(text, { debug: { inspector } }) {
      const { address, count } = splitCount(text || "PC", 10);
      return views.showInstructions(inspector, compileExpression(address, inspector), count);
    },
  },
];

function listSource(argument: string, { debug: { inspector }, files }: CommandContext): string[] {
  const present = inspector.sourceAt(inspector.physicalPc);
  const source = argument === "" ? present : inspector.sourceAt(locateCode(argument, inspector));
  const bytes = source && files.read(source.file);
  if (!source || !bytes) throw new InputError('there is no source for that place; try "disassemble"');

  const first = Math.max(1, source.line - LINES_AROUND);
  const lines = decodeText(bytes).split("\n");
  return lines.slice(first - 1, source.line + LINES_AROUND).map((text, index) => {
    const line = first + index;
    const marker = present?.file === source.file && present.line === line ? "=>" : "  ";
    return `${marker} ${String(line).padStart(4)}  ${expandTabs(text)}`.trimEnd();
  });
}
