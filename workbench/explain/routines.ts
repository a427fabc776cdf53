/** What a routine is for, as its header says: "; $FORK - End the interrupt, and continue at fork level." */
import type { FileSource } from "../../core/files.ts";
import { decodeText } from "../../core/text.ts";

const HEADER = /^;+\s*([\w$.]+)\s+-+\s+(\S.*(?:\n; \S.*)*)/gm;

export class RoutineTitles {
  private readonly byFile = new Map<string, Map<string, string>>();

  constructor(private readonly files: FileSource) {}

  /** The header's first sentence. */
  titleOf(label: string, file: string): string | undefined {
    let titles = this.byFile.get(file);
    if (!titles) {
      const headers = decodeText(this.files.read(file) ?? new Uint8Array()).matchAll(HEADER);
      titles = new Map([...headers].map(([, name, text]) => [name.toUpperCase(), firstSentence(text)]));
      this.byFile.set(file, titles);
    }
    return titles.get(label);
  }
}

function firstSentence(comment: string): string {
  return comment.replace(/\n; /g, " ").replace(/\.(\s.*)?$/, "");
}
