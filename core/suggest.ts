/** The candidate that `word` is most likely a slip for, if any is near enough. Case is ignored. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.ceil(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

/** The cure for an unknown name: the nearest valid one, or else all of them. */
export function suggest(word: string, candidates: Iterable<string>): string {
  const names = [...candidates];
  const guess = nearest(word, names);
  return guess === undefined ? `choose from ${names.join(", ")}` : `did you mean "${guess}"?`;
}

/** Insertions, deletions, substitutions and swaps of neighbours each count as one. */
function editDistance(from: string, to: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let i = 1; i <= from.length; i++) {
    const row = [i];
    for (let j = 1; j <= to.length; j++) {
      const substitution = above[j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, substitution, swapped ? twoAbove[j - 2] + 1 : Infinity);
    }
    twoAbove = above;
    above = row;
  }
  return above[to.length];
}
