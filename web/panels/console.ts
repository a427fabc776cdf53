/** The console terminal. It shows what had been printed by the present moment, and so goes back in time too. */
import { FitAddon } from "@xterm/addon-fit";
import { Terminal } from "@xterm/xterm";
import { toLatin1 } from "../../core/text.ts";
import { html, replace } from "../page/dom.ts";
import type { Lab } from "../page/lab.ts";
import type { Moment } from "../session/views.ts";
import type { Panel } from "./panel.ts";

/** Written in turn with the text, which `Terminal.reset` is not. */
const FULL_RESET = "\x1bc";

export class ConsolePanel implements Panel {
  readonly title = "Console";
  readonly element = html("div", { class: "column console" });
  private readonly screen = html("div", { class: "screen" });
  private readonly fitter = new FitAddon();
  private readonly terminal = new Terminal({
    fontSize: 13,
    fontFamily: "ui-monospace, Menlo, Consolas, monospace",
    theme: { background: "#17151c", foreground: "#e4dfd3" },
    // Guest output is only text: it opens no links.
    linkHandler: { activate() {} },
  });
  private shown: Moment["transcript"] | undefined;
  /** A terminal answers some of what it is sent. What is only being shown again must not be answered again. */
  private replays = 0;

  constructor(private readonly lab: Lab) {
    const hint = html("p", { class: "legend" }, "Typing sets the machine running. Shift+Tab leaves the terminal.");
    replace(this.element, html("div", { class: "bezel" }, this.screen), hint);
    this.terminal.loadAddon(this.fitter);
    this.terminal.attachCustomKeyEventHandler(({ key, shiftKey }) => !(key === "Tab" && shiftKey));
    this.terminal.onData((text) => this.replays === 0 && this.type(text));
  }

  open(): void {
    this.shown = undefined;
  }

  show({ transcript }: Moment): void {
    const { terminal, shown } = this;
    if (!terminal.element) terminal.open(this.screen);
    this.fitter.fit();
    this.shown = transcript;
    const added = shown ? transcript.length - shown.length : -1;
    if (added >= 0 && added <= transcript.text.length) {
      if (added > 0) terminal.write(transcript.text.slice(-added));
      return;
    }
    this.replays++;
    terminal.write(FULL_RESET + transcript.text, () => this.replays--);
  }

  private async type(text: string): Promise<void> {
    const { lab } = this;
    await lab.client.call("type", [...toLatin1(text)]);
    if (lab.motion !== "still") return;
    lab.speed = Math.max(lab.speed, 1);
    await lab.play();
  }
}
