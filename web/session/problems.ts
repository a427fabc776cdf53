import { InputError, UserError } from "../../core/errors.ts";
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

/** Undefined if it is refused. */
export function succeeding<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
