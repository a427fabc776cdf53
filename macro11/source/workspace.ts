/** The files that an assembly may read. Each is found and decoded once, however many modules and passes want it. */
import { type FileSource, folderOf } from "../../core/files.ts";
import { type Line, splitLines } from "./lines.ts";
import { type MacroLibrary, openMacroLibrary } from "./macro-library.ts";
import { findFile } from "./search.ts";
import { decodeSource, readInput } from "./text.ts";

function remembered<Result>(cache: Map<string, Result>, key: string, make: () => Result): Result {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as Result;
}

export class Workspace {
  private readonly texts = new Map<string, string>();
  private readonly sources = new Map<string, readonly Line[]>();
  private readonly libraries = new Map<string, MacroLibrary>();
  private readonly searches = new Map<string, string | undefined>();

  constructor(
    readonly files: FileSource,
    private readonly includePaths: readonly string[] = [],
  ) {}

  text(path: string): string {
    return remembered(this.texts, path, () => decodeSource(readInput(this.files, path), path));
  }

  /** Every file that has been read. */
  get paths(): string[] {
    return [...this.texts.keys(), ...this.libraries.keys()];
  }

  /** It has been read as source, rather than as a library. */
  isSource(path: string): boolean {
    return this.texts.has(path);
  }

  /** From now on, this stands in for the file. */
  replaceText(path: string, text: string): void {
    this.texts.set(path, text);
    this.sources.delete(path);
  }

  lines(path: string): readonly Line[] {
    return remembered(this.sources, path, () => splitLines(path, this.text(path)));
  }

  library(path: string): MacroLibrary {
    return remembered(this.libraries, path, () => openMacroLibrary(path, readInput(this.files, path)));
  }

  /** Looks beside the file that asks, then along the include paths. */
  find(specification: string, askingFile: string, extensions: readonly string[]): string | undefined {
    return remembered(this.searches, [specification, askingFile, ...extensions].join("\n"), () =>
      findFile(this.files, specification, [folderOf(askingFile), ...this.includePaths], extensions),
    );
  }
}
