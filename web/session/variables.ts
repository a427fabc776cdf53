import { statementAt } from "../../macro11/lookup.ts";
import type { Program } from "../../macro11/program.ts";
import type { Variable } from "./views.ts";

/** The labels that name a single word of data, in order of address. */
export function variablesOf(program: Program): Variable[] {
  const labels = program.symbols.filter(({ isLabel }) => isLabel).sort((one, other) => one.value - other.value);
  return labels.flatMap(({ name, value: address }) => {
    const statement = statementAt(program, address);
    const isWord = statement?.kind === "data" && statement.address === address && statement.bytes === 2;
    const isDefinedThere = statement?.source.text.trimStart().toUpperCase().startsWith(name);
    return isWord && isDefinedThere ? [{ name, address, file: statement.source.file }] : [];
  });
}
