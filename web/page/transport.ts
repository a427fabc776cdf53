/** The controls that move the machine: play, step, and go from one interrupt to the next. */
import type { Stride } from "../../workbench/debugger/nesting.ts";
import type { Direction } from "../worker/service.ts";
import { button, html, option, replace, select, setText } from "./dom.ts";
import { clockTime } from "./format.ts";
import { type Icon, icon } from "./icons.ts";
import type { Lab } from "./lab.ts";

const SPEEDS: readonly (readonly [number, string])[] = [
  [0.00001, "10 µs a second"],
  [0.001, "1 ms a second"],
  [0.1, "A tenth of real time"],
  [1, "Real time"],
  [10, "10 × real time"],
  [1e6, "Flat out"],
];

export class Transport {
  readonly element = html("div", { class: "transport", role: "group", "aria-label": "Move the machine" });
  /** By `KeyboardEvent.key`. */
  readonly shortcuts = new Map<string, () => void>();
  private readonly player = button(false, () => this.togglePlay(), { class: "primary play", title: "Space" });
  private readonly speed = select("Speed", (value) => this.changeSpeed(Number(value)));
  private readonly lines = select("The interrupt to follow", (line) => this.lab.follow(line));
  private readonly clock = html("span", { class: "clock", title: "Guest time since power-on" });
  private usedLines = "";

  constructor(private readonly lab: Lab) {
    this.shortcuts.set(" ", () => this.togglePlay());
    replace(this.speed, ...SPEEDS.map(([speed, label]) => option(speed, label)));
    const group = (label: string, ...controls: Node[]) =>
      html("div", { class: "cluster" }, html("span", { class: "caption" }, label), ...controls);
    replace(
      this.element,
      html(
        "div",
        { class: "cluster" },
        this.player,
        this.speed,
        this.control("restart", "Back to power-on", "0", () => lab.goTo(0)),
      ),
      group(
        "Step",
        this.control("back", "Step back", ",", () => this.step("step", -1)),
        this.control("forward", "Step", ".", () => this.step("step", 1)),
        this.control("over", "Step over a call", "n", () => this.step("next", 1)),
        this.control("out", "Finish the routine", "f", () => this.step("finish", 1)),
      ),
      group(
        "Interrupt",
        this.control("back", "Previous interrupt", "[", () => this.seek(-1)),
        this.control("forward", "Next interrupt", "]", () => this.seek(1)),
        this.lines,
      ),
      this.clock,
    );
    lab.on("change", () => this.show());
  }

  private control(picture: Icon, label: string, key: string, action: () => void): HTMLButtonElement {
    this.shortcuts.set(key, action);
    const attributes = {
      class: "square",
      "aria-label": label,
      "aria-keyshortcuts": key,
      title: `${label}  ( ${key} )`,
    };
    return button(icon(picture), action, attributes);
  }

  private show(): void {
    const { moment, motion, outline, line, speed } = this.lab;
    if (!moment || !outline) return;
    const label = motion === "still" ? "Play" : "Pause";
    if (this.player.textContent !== label) replace(this.player, icon(motion === "still" ? "play" : "pause"), label);
    this.speed.value = String(speed);
    setText(this.clock, clockTime(moment.time));

    const used = outline.lines.filter(({ name }, index) => moment.lines[index].grants > 0 || name === line);
    const names = used.map(({ name }) => name).join();
    if (names !== this.usedLines) replace(this.lines, ...used.map(({ name }) => option(name, name)));
    this.usedLines = names;
    this.lab.line ??= used[0]?.name;
    this.lines.value = this.lab.line ?? "";
    this.lines.hidden = used.length === 0;
  }

  private async togglePlay(): Promise<void> {
    const { lab } = this;
    if (lab.motion !== "still") return lab.client.call("pause");
    if (lab.hasPendingEdits) await lab.rerun();
    return lab.play();
  }

  private changeSpeed(speed: number): void {
    this.lab.speed = speed;
    if (this.lab.motion === "playing") void this.lab.play();
  }

  private async step(stride: Stride, direction: Direction): Promise<void> {
    if (this.lab.hasPendingEdits) await this.lab.rerun();
    return this.lab.client.call("step", stride, direction);
  }

  private async seek(direction: Direction): Promise<void> {
    const { lab } = this;
    if (lab.hasPendingEdits) await lab.rerun();
    if (lab.line === undefined) lab.notices.say("Nothing has interrupted this program yet.");
    else await lab.client.call("seekRequest", lab.line, direction);
  }
}
