/** How a face marks the text of a report. What it is given is already free of control characters. */
export type Palette = Readonly<Record<"good" | "bad" | "doubtful" | "strong" | "faint", (text: string) => string>>;

const same = (text: string): string => text;

export const PLAIN: Palette = { good: same, bad: same, doubtful: same, strong: same, faint: same };
