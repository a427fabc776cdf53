import type { Lab } from "../page/lab.ts";
import { BoardsPanel } from "./boards.ts";
import { BuffersPanel } from "./buffers.ts";
import { ConsolePanel } from "./console.ts";
import { DiagramPanel } from "./diagram/diagram.ts";
import { FaultsPanel } from "./faults.ts";
import type { Panel } from "./panel.ts";
import { ProcessorPanel } from "./processor.ts";
import { SeismogramsPanel } from "./seismograms.ts";
import { SourcePanel } from "./source/source.ts";
import { StationsPanel } from "./stations.ts";
import { StoryPanel } from "./story.ts";
import { TimelinePanel } from "./timeline/timeline.ts";

export interface Panels {
  readonly diagram: DiagramPanel;
  readonly story: StoryPanel;
  readonly timeline: TimelinePanel;
  readonly source: SourcePanel;
  readonly processor: ProcessorPanel;
  readonly boards: BoardsPanel;
  readonly buffers: BuffersPanel;
  readonly seismograms: SeismogramsPanel;
  readonly stations: StationsPanel;
  readonly console: ConsolePanel;
  readonly faults: FaultsPanel;
}

/** Makes the panels, and keeps those that are on the page up to date. */
export function makePanels(lab: Lab): Panels {
  const panels: Panels = {
    diagram: new DiagramPanel(lab),
    story: new StoryPanel(lab),
    timeline: new TimelinePanel(lab),
    source: new SourcePanel(lab),
    processor: new ProcessorPanel(),
    boards: new BoardsPanel(lab),
    buffers: new BuffersPanel(lab),
    seismograms: new SeismogramsPanel(lab),
    stations: new StationsPanel(),
    console: new ConsolePanel(lab),
    faults: new FaultsPanel(lab),
  };
  for (const panel of Object.values(panels) as Panel[]) {
    const show = (): void => {
      if (lab.moment && lab.outline && panel.element.isConnected && !panel.element.hidden)
        panel.show(lab.moment, lab.outline);
    };
    lab.on("open", () => lab.outline && panel.open?.(lab.outline));
    lab.on("change", show);
    new ResizeObserver(() => requestAnimationFrame(show)).observe(panel.element);
  }
  return panels;
}
