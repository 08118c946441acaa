import { Contender } from './contenders';
import { Phase, PHASES, Run } from './runs';
import { Usage } from './usage';

export interface Result {
  readonly contender: Contender;
  readonly size: number;
  readonly rounds: Run[];
}

/** A number of objects, our contender, the one it is measured against, and the largest ratio that meets the target. */
const TARGETS: readonly (readonly [number, string, string, number])[] = [
  [1, 'built', 'null', 1.7],
  [1, 'built-node', 'null', 1.7],
  [300, 'built', 'null', 1.15],
  [300, 'built-node', 'null', 1.15],
  [1000, 'built', 'null', 1],
  [1000, 'built-node', 'null', 1],
  [300, 'typed', 'null', 1.2],
  [300, 'typed-shell', 'shell', 1],
  [300, 'typed-list', 'shell', 1],
  [300, 'typed-shell', 'customcrud', 1],
  [300, 'typed-rest', 'restapi', 1],
  [300, 'typed-rest', 'restful', 1],
  [300, 'object-module', 'null', 1.8],
  [300, 'map', 'trio', 1.25],
];

const TOTALS = ['create + plan', 'Terraform CPU', 'provider CPU', 'provider MB', 'state, bytes each'];

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function ratio(ours: number, other: number, unit: string): string {
  const digits = unit === 's' ? 1 : 0;
  return `${(ours / other).toFixed(2)} (${ours.toFixed(digits)} against ${other.toFixed(digits)} ${unit})`;
}

/** The median of create plus plan. */
function headline({ rounds }: Result, measure: keyof Usage = 'seconds'): number {
  return median(rounds.map(({ usages: { create, plan } }) => (create?.[measure] ?? NaN) + (plan?.[measure] ?? NaN)));
}

export function table(rows: readonly (readonly string[])[]): string {
  return [rows[0], rows[0].map(() => '---'), ...rows.slice(1)].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/** For the results of one size. */
export function timesTable(results: readonly Result[]): string {
  const phases = PHASES.filter((phase) => results[0].rounds[0].usages[phase] !== undefined);
  const seconds = (result: Result, phase: Phase): string =>
    median(result.rounds.map((run) => run.usages[phase]?.seconds ?? NaN)).toFixed(2);
  return table([
    [`${results[0].size} objects, seconds`, ...phases, ...TOTALS],
    ...results.map((result) => [
      result.contender.label,
      ...phases.map((phase) => seconds(result, phase)),
      ...(['seconds', 'terraformCpu', 'providerCpu'] as const).map((measure) => headline(result, measure).toFixed(2)),
      Math.max(...result.rounds.flatMap(({ usages }) => Object.values(usages).map(({ megabytes }) => megabytes))).toFixed(0),
      (result.rounds[0].stateBytes / result.size).toFixed(0),
    ]),
  ]);
}

export function ratiosTable(results: readonly Result[]): string {
  const rows = TARGETS.filter(([size]) => size === results[0].size).flatMap(([, first, second, target]) => {
    const [ours, other] = [first, second].map((name) => results.find(({ contender }) => contender.name === name));
    if (!ours || !other) return [];
    const times = headline(ours) / headline(other);
    return [[ours.contender.label, other.contender.label, times.toFixed(2), `${target} (${times <= target ? 'met' : 'missed'})`]];
  });
  return table([['Create + plan', 'Against', 'Ratio', 'Target'], ...rows]);
}

/** A bar for each contender's create plus plan, as SVG. */
export function chart(results: readonly Result[]): string {
  const [row, left, width] = [26, 230, 400];
  const sorted = [...results].sort((first, second) => headline(first) - headline(second));
  const longest = Math.max(...sorted.map((result) => headline(result)));
  const bars = sorted.map((result, index) => {
    const [top, length] = [36 + index * row, Math.round(headline(result) / longest * width)];
    const colour = /Stateful|Typed|Built/.test(result.contender.label) ? '#5c4ee5' : '#9aa0a6';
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
