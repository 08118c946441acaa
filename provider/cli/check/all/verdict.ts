import { isFault } from './findings';
import { Life } from './life';
import { UNIQUE } from './sample';
import { EVERY } from '../../../core/paths';

export interface Verdict {
  readonly result: 'works' | 'fails' | 'not tried';
  /** Why, or what else there is to know. */
  readonly lines: readonly string[];
}

export const GIVE_SAMPLES = `Give the type values in samples, with ${UNIQUE} in its name.`;

/** A type works only if its trial has seen it work: the absence of a fault is not enough. */
export function verdictOf({ findings, reached, complaint, sample: { inputs }, sent, shown, changed, notes }: Life): Verdict {
  const faults = findings.filter(isFault).map(({ stage, text }) => `${stage === 'compare' || stage === 'find' ? 'read' : stage}: ${text}`);
  if (complaint !== undefined) {
    return { result: 'not tried', lines: [`It has no sample that the server accepts. ${GIVE_SAMPLES}`, ...faults] };
  }
  if (faults.length > 0 || reached !== 'done') return { result: 'fails', lines: faults };

  const { type: { http, options } } = inputs;
  const values = inputs.all.filter((input) => input.shape.kind !== 'object' && !input.steps.includes(EVERY) && !inputs.isAddress(input));
  const doubts = findings.filter(({ isDoubt }) => isDoubt);
  if (values.length > 0 && shown.size === 0) {
    return sent.size > 0
      ? { result: 'fails', lines: [`Drift cannot be seen: read gives back none of ${[...sent].join(', ')}.`] }
      : { result: 'not tried', lines: [`It has no sample for any of its values, so drift was not seen. ${GIVE_SAMPLES}`] };
  }
  const isUpdatable = values.some(({ steps: [name], replace }) =>
    !replace && !inputs.at(String(name))?.replace && (options.update !== undefined || http.update?.fields?.includes(String(name))));
  if (isUpdatable && changed.size === 0) {
    const seen = doubts.filter(({ stage }) => stage === 'update').slice(0, 1).map(({ text }) => `update: ${text}`);
    return { result: 'not tried', lines: ['No update was seen to work. Give the type two samples, to create and to update to.', ...seen] };
  }
  const unproven = [...new Set(doubts.map(({ subject }) => subject))];
  return { result: 'works', lines: [...notes, ...unproven.length > 0 ? [`Not proven, for want of samples: ${unproven.join(', ')}.`] : []] };
}
