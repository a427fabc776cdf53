/** Shows one of several panels at a time. */
import type { Panel } from "../panels/panel.ts";
import { button, html, replace } from "./dom.ts";
import type { Lab } from "./lab.ts";

const ARROWS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

export class Tabs {
  readonly element = html("section", { class: "card tabs" });
  private readonly strip = html("div", { role: "tablist" });
  private readonly page = html("div", { class: "page", role: "tabpanel" });
  private offered: readonly Panel[] = [];
  private chosen: Panel | undefined;

  constructor(
    private readonly lab: Lab,
    private readonly panels: readonly Panel[],
  ) {
    replace(this.element, this.strip, this.page);
    this.strip.addEventListener("keydown", ({ key }) => {
      const { offered, chosen = offered[0] } = this;
      if (!(key in ARROWS)) return;
      this.choose(offered.at((offered.indexOf(chosen) + ARROWS[key]) % offered.length));
      this.strip.querySelector<HTMLElement>('[aria-selected="true"]')?.focus();
    });
    lab.on("open", () => {
      if (this.element.isConnected) this.offer();
    });
  }

  /** Takes back its panels, which other parts of the lab also use, and leaves out those that the machine has no use for. */
  offer(): void {
    const { outline } = this.lab;
    this.offered = this.panels.filter((panel) => outline && (panel.suits?.(outline) ?? true));
    replace(this.strip, ...this.offered.map((panel) => button(panel.title, () => this.choose(panel), { role: "tab" })));
    const elements = this.offered.map(({ element }) => element);
    const isInPlace =
      this.page.children.length === elements.length && elements.every((each) => each.parentNode === this.page);
    if (!isInPlace) replace(this.page, ...elements);
    this.choose(this.chosen);
  }

  choose(wanted: Panel | undefined): void {
    const panel = wanted && this.offered.includes(wanted) ? wanted : this.offered.at(0);
    if (!panel) return;
    this.chosen = panel;
    for (const [index, tab] of [...this.strip.children].entries()) {
      const isChosen = this.offered[index] === panel;
      this.offered[index].element.hidden = !isChosen;
      tab.setAttribute("aria-selected", String(isChosen));
      tab.setAttribute("tabindex", isChosen ? "0" : "-1");
    }
    this.page.setAttribute("aria-label", panel.title);
    this.lab.tell();
  }
}
