/** Buttons that make things go wrong, and the list of what has been made to. */
import { button, html, replace } from "../page/dom.ts";
import type { Lab } from "../page/lab.ts";
import type { Outline } from "../session/views.ts";
import type { Panel } from "./panel.ts";

export class FaultsPanel implements Panel {
  readonly title = "Faults";
  readonly element = html("div", { class: "column faults" });
  private readonly kinds = html("div", { class: "kinds scrolls" });
  private readonly injected = html("div", { class: "injected" });
  private listed: readonly string[] | undefined;

  constructor(private readonly lab: Lab) {
    const field = html("input", {
      "aria-label": "A fault, as --fault takes it",
      placeholder: "or write one: dead-station@12s+2s,station=3",
      spellcheck: "false",
      required: true,
    });
    const form = html("form", { class: "toolbar" }, field, html("button", {}, "Inject"));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      await this.inject(field.value);
      field.value = "";
    });
    replace(this.element, this.kinds, this.injected, form);
  }

  open({ faultKinds }: Outline): void {
    const buttons = faultKinds.map(({ name, summary }) => {
      const label = html("span", {}, html("b", {}, name), " ", html("small", {}, summary));
      return button(label, () => this.inject(name), { title: summary });
    });
    replace(this.kinds, ...buttons);
  }

  show(): void {
    const faults = this.lab.setup?.faults;
    if (faults === this.listed) return;
    this.listed = faults;
    const chips = (faults ?? []).map((fault, index) => {
      const undo = () => this.lab.rerun({ faults: faults?.toSpliced(index, 1) });
      return html(
        "span",
        { class: "chip" },
        fault,
        button("×", undo, { class: "quiet", "aria-label": `Undo ${fault}` }),
      );
    });
    replace(this.injected, ...chips);
  }

  private async inject(text: string): Promise<void> {
    const fault = await this.lab.inject(text);
    const advice = this.lab.motion === "still" ? " The timeline shows what will come of it; Play runs into it." : "";
    this.lab.notices.say(`Injected ${fault}.${advice}`);
  }
}
