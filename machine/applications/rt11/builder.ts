/** Builds the monitor and the handlers that a description names. */
import { InputError } from "../../../core/errors.ts";
import { type BuildOptions, buildProgram } from "../../../macro11/build.ts";
import type { Program } from "../../../macro11/program.ts";
import { isBundled } from "../../bundled.ts";
import { type Description, resolvePath } from "../../description.ts";
import { type Handler, readHandler } from "./handlers.ts";
import { LEAST_MEMORY } from "./loader.ts";

/** What is built from bundled source alone never changes, so a run of many scenarios builds it once. */
const built = { programs: new Map<string, Program>(), handlers: new Map<string, Handler>() };

export class Builder {
  private readonly options: BuildOptions;

  /** The user's symbols and prefixes are for the user's own modules, and do not reach these. */
  constructor(
    private readonly description: Description,
    files: BuildOptions["files"],
  ) {
    if (description.memory < LEAST_MEMORY) {
      throw new InputError("the monitor needs 56K of memory; set more", description.source.locate(["memory"]));
    }
    this.options = { files, libraries: description.software.libraries.map((path) => resolvePath(description, path)) };
  }

  program(path: string, defines?: BuildOptions["defines"]): Program {
    const make = (file: string): Program => buildProgram([file], { ...this.options, defines });
    return this.build(path, built.programs, make, JSON.stringify(defines));
  }

  handler(path: string): Handler {
    return this.build(path, built.handlers, (file) => readHandler([file], this.options));
  }

  private build<Result>(
    path: string,
    cache: Map<string, Result>,
    make: (file: string) => Result,
    variant = "",
  ): Result {
    const file = resolvePath(this.description, path);
    if (![file, ...(this.options.libraries ?? [])].every(isBundled)) return make(file);
    const result = cache.get(file + variant) ?? make(file);
    cache.set(file + variant, result);
    return result;
  }
}
