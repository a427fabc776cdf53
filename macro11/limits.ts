/** The bounds that stop runaway source quickly. Real programs stay far below them. */

/** Macro calls, repeats and included files, one inside another. DEC's assembler runs out of stack sooner. */
export const MAX_NESTING = 200;

/** Characters in a line, before and after macro arguments are put in. DEC allows 132. */
export const MAX_LINE_LENGTH = 2000;

/** Brackets and signs, one inside another, in an expression. */
export const MAX_EXPRESSION_DEPTH = 100;

/** The lines that one pass may read: this many, and `LINES_PER_SOURCE_LINE` more for each line of its files. */
export const BASE_LINE_BUDGET = 300_000;
export const LINES_PER_SOURCE_LINE = 30;

/** A long line counts against that budget once for each so many characters. */
export const CHARACTERS_PER_LINE = 32;

/** Messages for one module. Past this, the file is not what the user thinks it is. */
export const MAX_DIAGNOSTICS = 500;

/** Only so many of them suggest a name, since each suggestion looks at every name that there is. */
export const MAX_SUGGESTIONS = 20;

/** Lines in a source file. */
export const MAX_FILE_LINES = 1_000_000;

/** Bytes in a source, object or library file. */
export const MAX_FILE_BYTES = 32 * 2 ** 20;

/** An object file numbers its program sections in one byte. */
export const MAX_SECTIONS = 255;

export const ADDRESS_SPACE = 0o200000;

/** How many times `--repair` assembles the source, mends what it finds, and tries again. */
export const MAX_REPAIR_ROUNDS = 12;

/** Steps in one complex relocation of an object file: more than the longest line can make. */
export const MAX_FORMULA_STEPS = 2 * MAX_LINE_LENGTH;
