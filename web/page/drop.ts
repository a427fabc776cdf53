/** Takes files that are dropped anywhere on the page, or chosen in a dialogue. They never leave the browser. */
import { Refusal } from "./client.ts";
import { html } from "./dom.ts";

/** The page and the worker each hold a copy. */
const MOST_MEGABYTES = 256;

type Receiver = (files: Record<string, Uint8Array>) => Promise<void>;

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
      void this.read(files);
    });
    const carriesFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes("Files") ?? false;
    addEventListener("dragover", (event) => {
      if (!carriesFiles(event)) return;
      event.preventDefault();
      this.veil.hidden = false;
    });
    this.veil.addEventListener("dragleave", () => {
      this.veil.hidden = true;
    });
    const drop = (event: DragEvent): void => {
      if (!carriesFiles(event)) return;
      event.preventDefault();
      event.stopPropagation();
      this.veil.hidden = true;
      void this.read([...(event.dataTransfer?.files ?? [])]);
    };
    // It is heard first, or the editor would paste the file in.
    addEventListener("drop", drop, { capture: true });
  }

  choose(): void {
    this.input.click();
  }

  private async read(files: readonly File[]): Promise<void> {
    if (files.length === 0) return;
    if (files.reduce((total, { size }) => total + size, 0) > MOST_MEGABYTES * 2 ** 20) {
      throw new Refusal([{ message: `the lab takes up to ${MOST_MEGABYTES} MB at once; for more, use "pdp11 boot"` }]);
    }
    await this.receive(Object.fromEntries(await Promise.all(files.map(contentsOf))));
  }
}

async function contentsOf(file: File): Promise<[string, Uint8Array]> {
  try {
    return [file.name, new Uint8Array(await file.arrayBuffer())];
  } catch {
    const message = "it cannot be read; if it is a folder, drop the files that are in it";
    throw new Refusal([{ message, place: { file: file.name } }]);
  }
}
