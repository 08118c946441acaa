import { Finding, Outcome, Proposal } from './findings';
import { Input } from './inputs';
import { hasMark, partsIn, startsWith } from './leaves';
import { Reading } from './objects';
import { inside, overriding } from './proposals';
import { Sample } from './sample';
import { dict, equalJson, isJsonObject, Json, Path } from '../../../core/json';
import { fromPlain } from '../../../core/json-plain';
import { holdsMask } from '../../../core/mask';
import { formatPath, valueAt } from '../../../core/paths';
import { wordsOf } from '../../../core/spelling';
import { differences, isIgnored } from '../../../engine/drift/compare';
import { isSecret } from '../../../schema/shape';

const EMPTY: Json[] = [false, '', [], dict(), fromPlain(0)];

/** What a read says of one value that was sent: that it is there, that it is still the old one, nothing, or something else. */
export type Echo = 'shown' | 'ignored' | 'silent' | Omit<Finding, 'stage'>;

/** `before` is the read before an update, and is absent after a create. */
export function echoOf(sample: Sample, input: Input, value: Json, now: Reading, before?: Reading): Echo {
  const { inputs, inputs: { type } } = sample;
  const [path, subject] = [input.steps as Path, input.path];
  const { unarranged: real, drift } = now.found!;
  const isWriteOnly = input.writeOnly || inputs.at(input.holder)?.writeOnly === true;
  const raw = ({ exchange, found }: Reading): Json | undefined =>
    (exchange ? inside(exchange.body, type.http.response_key) : found?.unarranged);
  const got = valueAt(real, path) ?? null;
  const holder = valueAt(real, path.slice(0, -1));
  const isAbsent = isSecret(input.shape) ? got === null || got === '' : !(isJsonObject(holder) && input.name in holder);

  if (!isWriteOnly && !isAbsent) {
    if (holdsMask(got) || isIgnored(path, type.options.ignoreDrift as string[] | undefined)) return 'silent';
    if (differences(value, got).length === 0) return 'shown';
    if (before && equalJson(got, valueAt(before.found!.unarranged, path))) return 'ignored';
    if (!drift.some((each) => startsWith(each.path, path) || startsWith(path, each.path))) return 'shown';
    const text = `Read gives another value for ${subject} than was sent, so every plan would show drift.`;
    return { subject, text, isDoubt: sample.isGuess(input), isRewritten: true, proposals: [] };
  }
  if (EMPTY.some((empty) => equalJson(empty, value)) || inputs.keywordsAt(input.steps).writeOnly === true) return 'silent';

  // A value that is not unique may be there by chance, unless it has come with the update or has a like name.
  const equal = partsIn(raw(now)).filter(([at, part]) => equalJson(part, value) && at[0] !== 'id').map(([at]) => at);
  const isLike = (at: Path): boolean => wordsOf(input.name).every((word) => wordsOf(at.join('_')).includes(word));
  // Another input may have been sent with the same value.
  const isFree = (at: Path): boolean => formatPath(at) === subject || valueAt(sample.value, at) === null;
  const places = equal.filter(isFree)
    .filter((at) => hasMark(value, sample.mark) || (before ? !equalJson(valueAt(raw(before), at), value) : isLike(at)));
  const isShownBy = ({ shown }: Outcome): boolean => shown.has(subject);
  const proposals = places.sort((a, b) => Number(isLike(b)) - Number(isLike(a))).flatMap((at): Proposal[] => {
    if (formatPath(at) === subject) return [{ correction: overriding(subject, { writeOnly: false }), isShownBy }];
    const within = at.length >= path.length && startsWith(at, path.slice(0, -1));
    return within ? [{ correction: overriding(subject, { readAs: formatPath(at.slice(path.length - 1)) }), isShownBy }] : [];
  });
  if (isWriteOnly) return proposals.length > 0 ? { subject, proposals } : 'silent';
  const text = `Read does not give ${subject} back.`;
  // A server may drop an optional value that was only invented. `writeOnly` would hide that, and the drift of a real value too.
  if (equal.length === 0 && sample.isGuess(input) && !isSecret(input.shape)) {
    return { subject, text, isDoubt: true, isRewritten: true, proposals: [] };
  }
  if (equal.length === 0) return { subject, text, proposals: [{ correction: overriding(subject, { writeOnly: true }) }] };
  return { subject, text, isDoubt: places.length === 0, proposals };
}
