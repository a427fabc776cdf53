import { UserError } from "../../core/errors.ts";
import { AssemblyError, isError } from "../../macro11/diagnostics.ts";
import type { Problem } from "./views.ts";

/** What to tell the user about an error. One that is not theirs to hear is thrown on. */
export function problemsOf(error: unknown): Problem[] {
  if (!(error instanceof UserError)) throw error;
  if (!(error instanceof AssemblyError)) return [{ message: error.message }];
  return error.diagnostics.filter(isError).map(({ message, file, location }) => {
    return { message, place: { file, line: location?.spot.line, column: location?.spot.column } };
  });
}
