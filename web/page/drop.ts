/** Takes files that are dropped anywhere on the page, or chosen in a dialogue. They never leave the browser. */
import { grouped } from "../../core/numbers.ts";
import { Refusal } from "./client.ts";
import { html } from "./dom.ts";

/** The page and the worker each hold a copy. */
const MOST_MEGABYTES = 256;
const MOST_FILES = 2000;

type Receiver = (files: Record<string, Uint8Array>) => Promise<void>;
type Found = readonly [path: string, file: File];

export class DropTarget {
  readonly element: HTMLElement;
  private readonly input = html("input", { type: "file", multiple: true, hidden: true, "aria-label": "Your files" });
  private readonly veil = html(
    "div",
    { class: "veil", hidden: true },
    html("h1", {}, "Drop your files"),
    html("p", {}, "Seismograms are replayed. MACRO-11 source is assembled and run. A disk image is booted."),
    html("p", { class: "dim" }, "They stay in this browser."),
  );

  constructor(private readonly receive: Receiver) {
    this.element = html("div", {}, this.input, this.veil);
    this.input.addEventListener("change", () => {
      const files = [...(this.input.files ?? [])];
      this.input.value = "";
      void this.read(files.map((file) => [file.name, file]));
    });
    addEventListener("dragover", (event) => {
      if (!carriesFiles(event)) return;
      event.preventDefault();
      this.veil.hidden = false;
    });
    this.veil.addEventListener("dragleave", () => {
      this.veil.hidden = true;
    });
    // It is heard first, or the editor would paste the file in.
    addEventListener("drop", (event) => carriesFiles(event) && this.drop(event), { capture: true });
  }

  choose(): void {
    this.input.click();
  }

  private async drop(event: DragEvent): Promise<void> {
    event.preventDefault();
    event.stopPropagation();
    this.veil.hidden = true;
    // The items can be asked about only while the event lasts.
    const items = [...(event.dataTransfer?.items ?? [])].map(
      (item) => [item.webkitGetAsEntry(), item.getAsFile()] as const,
    );
    const found: Found[] = [];
    for (const [entry, file] of items) {
      if (entry?.isDirectory) await gather(entry, found);
      else if (file) found.push([file.name, file]);
    }
    await this.read(found);
  }

  private async read(found: readonly Found[]): Promise<void> {
    if (found.length === 0) return;
    const bytes = found.reduce((total, [, { size }]) => total + size, 0);
    if (found.length > MOST_FILES || bytes > MOST_MEGABYTES * 2 ** 20) {
      const limits = `${grouped(MOST_FILES)} files and ${MOST_MEGABYTES} MB`;
      throw new Refusal([{ message: `the lab takes up to ${limits} at once; for more, use "pdp11 boot"` }]);
    }
    await this.receive(Object.fromEntries(await Promise.all(found.map(contentsOf))));
  }
}

function carriesFiles({ dataTransfer }: DragEvent): boolean {
  return dataTransfer?.types.includes("Files") ?? false;
}

/** Adds a folder's files, as far as one more than the limit. */
async function gather(entry: FileSystemEntry, found: Found[]): Promise<void> {
  if (found.length > MOST_FILES || entry.name === ".git") return;
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    found.push([entry.fullPath.slice(1), file]);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const nextBatch = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const child of batch) await gather(child, found);
  }
}

async function contentsOf([path, file]: Found): Promise<[string, Uint8Array]> {
  try {
    return [path, new Uint8Array(await file.arrayBuffer())];
  } catch {
    throw new Refusal([
      { message: "the browser cannot read it; copy it elsewhere, and try that", place: { file: path } },
    ]);
  }
}
