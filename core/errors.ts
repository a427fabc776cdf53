/** Where in the user's input something went wrong. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(":");
}

/** An error that is meant for the user: it is shown as its message alone, never with a stack trace. */
export abstract class UserError extends Error {
  abstract readonly exitCode: 1 | 2;

  constructor(
    message: string,
    readonly place?: Place,
  ) {
    super(place ? `${formatPlace(place)}: ${message}` : message);
  }
}

/** Bad usage or unreadable input. The message gives the cause and the cure. */
export class InputError extends UserError {
  readonly exitCode = 2;
}

/** The input was understood, and an expectation, a check or an assembly failed. */
export class Failure extends UserError {
  readonly exitCode = 1;
}
