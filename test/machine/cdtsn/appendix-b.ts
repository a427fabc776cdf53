/** The detector of the CDTSN report's appendix B, written from its text, in double precision. */

/** Gives the STA, the LTA and whether the component is triggered, after each second of `counts`. */
export function* detect(counts, rate, { poles = [2.5, 5], radius = 0.7, factor = 3.5 } = {}) {
  const half = rate / 2;
  const [k1, k3] = poles.map((hertz) => (2 * Math.cos((2 * Math.PI * hertz) / half)) / radius);
  const [k2, k4, k5, k6] = [radius ** 2, radius ** 2, 1 / half, 1 / 60];
  const x = counts.filter((_, index) => index % 2 === 0).map((count) => Math.max(-32767, Math.min(32767, count)));
  const [y, z] = [[], []];
  let [ltsd, sta, lta, on] = [30, 0, 200, false];

  // Sample i can be judged only when i + 1 has come, so the second ends one short.
  for (let i = 0; i + 1 < x.length; i++) {
    const before = x[i - 1] ?? x[i];
    const sd = Math.abs(before + x[i + 1] - 2 * x[i]);
    if (sd <= 8 * ltsd) ltsd += (sd - ltsd) / 8;
    else if (i > 0) x[i] = Math.floor((before + x[i + 1]) / 2);
    y[i] = (x[i] - before - (y[i - 2] ?? 0) + (y[i - 1] ?? 0) * k1) * k2;
    z[i] = (y[i] - (y[i - 1] ?? 0) - (z[i - 2] ?? 0) + (z[i - 1] ?? 0) * k3) * k4;
    sta += (Math.abs(z[i]) - sta) * k5;
    if ((i + 2) % half !== 0) continue;

    lta += (sta - lta) * k6;
    on = on ? sta >= lta : sta > lta * factor;
    yield { sta, lta, on };
  }
}
