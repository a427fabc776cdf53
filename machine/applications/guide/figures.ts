/** Finds the two PDP-11 listings in the text of the DTI-11B User's Guide, or in one pasted alone. */

export type FigureName = "5-2" | "5-4";

/** Symbols that only that figure's code has. Two are enough, so that a reader can change any line. */
const SIGNATURES: Readonly<Record<FigureName, readonly RegExp[]>> = {
  "5-2": [/\bDTBSR\b/i, /\bDTBHR\b/i, /\bU\.NDAT\b/i, /\bU\.NPAD\b/i, /\bU\.HSTA\b/i, /\bU\.BSIZ\b/i],
  "5-4": [/\bI\.STAT\b/i, /\bI\.CSR\b/i, /\$GTTY\b/i, /\bDTSIO\b/i, /#BUFFUL\b/i, /\$FORK\b/i],
};
const SIGNS_NEEDED = 2;

const FENCE = /^\s*(```|~~~)/;
const CAPTION = /^\W{0,4}Figure\s+\d/i;
const NUMBERED = /^\s*\d{1,3}(\s|$)/;
/** No statement has this many words before its comment. */
const WORDS_IN_PROSE = 8;

interface Span {
  readonly from: number;
  readonly to: number;
}

/** Each figure that is there, as a text in which all other lines are blank, so that lines keep their numbers. */
export function findFigures(text: string): Partial<Record<FigureName, string>> {
  const lines = text.split(/\r\n|\r|\n/);
  const found: Partial<Record<FigureName, string>> = {};
  for (const span of spansOf(lines)) {
    const code = lines.slice(span.from, span.to).map(codeOf).join("\n");
    for (const name of ["5-2", "5-4"] as const) {
      if (SIGNATURES[name].filter((sign) => sign.test(code)).length < SIGNS_NEEDED) continue;
      const { from, to } = withoutHeadings(lines, span);
      found[name] ??= "\n".repeat(from) + lines.slice(from, to).join("\n");
    }
  }
  return found;
}

function codeOf(line: string): string {
  return line.split(";", 1)[0];
}

/** What lies between captions, fences and paragraphs. A listing's line 1 starts a span too. */
function* spansOf(lines: readonly string[]): Generator<Span> {
  let from = 0;
  for (const [index, line] of lines.entries()) {
    const isProse = codeOf(line).trim().split(/\s+/, WORDS_IN_PROSE).length === WORDS_IN_PROSE;
    const isBoundary = isProse || FENCE.test(line) || CAPTION.test(line);
    if (!isBoundary && !/^\s*1\s+;/.test(line)) continue;
    if (index > from) yield { from, to: index };
    from = isBoundary ? index + 1 : index;
  }
  yield { from, to: lines.length };
}

/** A numbered listing may have a page's heading or number beside it. Indented lines stay: a reader has added them. */
function withoutHeadings(lines: readonly string[], span: Span): Span {
  const isOwn = (line: string): boolean => NUMBERED.test(line) || /^\s+[A-Z]+(\s+[^\s;]+)?\s*(;|$)/.test(line);
  const inside = lines.slice(span.from, span.to);
  if (2 * inside.filter((line) => NUMBERED.test(line)).length < inside.filter((line) => line.trim()).length)
    return span;
  return { from: span.from + inside.findIndex(isOwn), to: span.from + inside.findLastIndex(isOwn) + 1 };
}
