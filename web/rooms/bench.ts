/** The bench: a ready system or the user's own, with every view of it. */
import { baseName } from "../../core/files.ts";
import { SECOND } from "../../core/time.ts";
import { button, html, option, replace, select } from "../page/dom.ts";
import type { Lab } from "../page/lab.ts";
import { Tabs } from "../page/tabs.ts";
import type { Transport } from "../page/transport.ts";
import type { Panels } from "../panels/catalogue.ts";
import type { Panel } from "../panels/panel.ts";
import { readySetup, type Setup } from "../session/setup.ts";
import { cardOf, hold, type Room } from "./room.ts";

const USUAL_SYSTEM = "anza";

/** In the address, for whatever was dropped on the page. */
export const OWN_FILES = "files";

interface Present {
  readonly name: string;
  setup: Setup;
}

export class BenchRoom implements Room {
  readonly element = html("main", { class: "bench" });
  readonly shortcuts: Room["shortcuts"];
  private readonly systems = select("System", (name) => {
    location.hash = `#bench/${name}`;
  });
  private readonly bar = html("div", { class: "bar" });
  private readonly below = cardOf("below");
  private readonly reading: Tabs;
  private readonly watching: Tabs;
  /** What is on the bench, which waits here while the user is in another room. */
  private present: Present | undefined;
  private own: { title: string; setup: Setup } | undefined;

  constructor(
    private readonly lab: Lab,
    private readonly panels: Panels,
    private readonly transport: Transport,
    chooseFiles: () => void,
  ) {
    const { source, story, console, diagram, processor, boards, buffers, seismograms, stations, faults } = panels;
    const opener = button("Open…", chooseFiles, { title: "A seismogram, MACRO-11 source or a disk image of your own" });
    this.bar.append(html("div", { class: "cluster" }, this.systems, opener));
    this.shortcuts = transport.shortcuts;
    this.reading = new Tabs(lab, [source, story, console]);
    this.watching = new Tabs(lab, [diagram, processor, boards, buffers, seismograms, stations, faults]);
    replace(this.element, this.bar, this.reading.element, this.watching.element, this.below);
  }

  leave(): void {
    if (this.present && this.lab.setup) this.present.setup = this.lab.setup;
  }

  async enter(place: string): Promise<void> {
    const { lab, panels } = this;
    const ready = await lab.client.call("readySystems");
    const isKnown = ready.includes(place) || (place === OWN_FILES && this.own);
    const name = isKnown ? place : (this.present?.name ?? USUAL_SYSTEM);
    const own = this.own && option(OWN_FILES, this.own.title);
    replace(this.systems, ...ready.map((system) => option(system, system)), own);
    this.systems.value = name;

    if (this.transport.element.parentNode !== this.bar) this.bar.append(this.transport.element);
    hold(this.below, panels.timeline);
    const hasChanged = this.present?.name !== name;
    const fresh = name === OWN_FILES && this.own ? this.own.setup : readySetup(name);
    const setup = !hasChanged && this.present ? this.present.setup : fresh;
    this.reading.offer();
    this.watching.offer();
    if (lab.setup === setup) return;
    this.present = undefined;
    await lab.open(setup);
    this.present = { name, setup };
    await this.begin(this.present);
  }

  /** Puts dropped files on the bench. Follow it with `enter(OWN_FILES)`. */
  async take(files: Readonly<Record<string, Uint8Array>>): Promise<void> {
    const { lab } = this;
    const { outline, setup: present = readySetup(USUAL_SYSTEM) } = lab;
    const setup = await lab.client.call("identify", { files, present, records: outline?.hasRecording ?? false });
    for (const name of Object.keys(files)) lab.edit(name, undefined);
    // Whatever is wrong with the files is heard before the bench is cleared for them.
    await lab.client.call("assemble", setup);
    const [first, ...others] = Object.keys(files).sort();
    this.own = { title: others.length > 0 ? `${baseName(first)} and ${others.length} more` : baseName(first), setup };
    this.present = undefined;
  }

  /** Shows each kind of thing where it is most worth seeing. */
  private async begin({ name, setup }: Present): Promise<void> {
    const { lab, panels } = this;
    lab.speed = 1;
    panels.timeline.frame({ from: 0, to: 1.5 * SECOND });
    const isOwn = name === OWN_FILES;
    if (isOwn && lab.outline?.notes.length) lab.notices.say(...lab.outline.notes);
    if (setup.kind === "image") return this.watch(this.reading, panels.console);
    if (setup.replay) return this.watch(this.watching, panels.seismograms);
    this.reading.choose(panels.source);
    if (isOwn) return lab.goTo(0);
    const line = await lab.client.call("goToOwnStory");
    lab.follow(line ?? lab.line);
  }

  private watch(tabs: Tabs, panel: Panel): Promise<void> {
    tabs.choose(panel);
    return this.lab.play();
  }
}
