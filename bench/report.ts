import { Contender } from './contenders';
import { Phase, PHASES, Run } from './runs';

export interface Result {
  readonly contender: Contender;
  readonly size: number;
  readonly rounds: Run[];
}

/** Ours, the one it is measured against, and the largest ratio that meets the target. */
const TARGETS: readonly (readonly [string, string, number])[] = [
  ['object-module', 'null', 1], ['object-module', 'data', 1.25], ['typed', 'null', 1], ['typed', 'data', 1.25],
  ['object-shell', 'shell', 1], ['object-shell', 'customcrud', 1], ['object-shell', 'trio', 0.25], ['map', 'trio', 1.3],
];

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function headline({ rounds }: Result): number {
  return median(rounds.map(({ seconds: { create = NaN, plan = NaN } }) => create + plan));
}

export function table(rows: readonly (readonly string[])[]): string {
  return [rows[0], rows[0].map(() => '---'), ...rows.slice(1)].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/** For the results of one size. */
export function timesTable(results: readonly Result[]): string {
  const phases = PHASES.filter((phase) => results[0].rounds[0].seconds[phase] !== undefined);
  const seconds = (result: Result, phase: Phase): string => median(result.rounds.map((run) => run.seconds[phase] ?? NaN)).toFixed(1);
  return table([
    [`${results[0].size} objects, seconds`, ...phases, 'create + plan', 'state, bytes each'],
    ...results.map((result) => [
      result.contender.label,
      ...phases.map((phase) => seconds(result, phase)),
      headline(result).toFixed(1),
      (result.rounds[0].stateBytes / result.size).toFixed(0),
    ]),
  ]);
}

export function ratiosTable(results: readonly Result[]): string {
  const rows = TARGETS.flatMap(([first, second, target]) => {
    const [ours, other] = [first, second].map((name) => results.find(({ contender }) => contender.name === name));
    if (!ours || !other) return [];
    const ratio = headline(ours) / headline(other);
    return [[ours.contender.label, other.contender.label, ratio.toFixed(2), `${target} (${ratio <= target ? 'met' : 'missed'})`]];
  });
  return table([['Create + plan', 'Against', 'Ratio', 'Target'], ...rows]);
}

/** A bar for each contender's create plus plan, as SVG. */
export function chart(results: readonly Result[]): string {
  const [row, left, width] = [26, 230, 400];
  const sorted = [...results].sort((first, second) => headline(first) - headline(second));
  const longest = Math.max(...sorted.map(headline));
  const bars = sorted.map((result, index) => {
    const [top, length] = [36 + index * row, Math.round(headline(result) / longest * width)];
    const colour = /Stateful|Typed/.test(result.contender.label) ? '#5c4ee5' : '#9aa0a6';
    return `<text x="${left - 8}" y="${top + 14}" text-anchor="end">${result.contender.label.replaceAll('`', '')}</text>`
      + `<rect x="${left}" y="${top}" width="${length}" height="18" fill="${colour}"/>`
      + `<text x="${left + length + 6}" y="${top + 14}">${headline(result).toFixed(1)} s</text>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="700" height="${44 + sorted.length * row}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="white"/>',
    `<text x="${left}" y="20" font-weight="bold">Create and plan ${results[0].size} objects</text>`,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
