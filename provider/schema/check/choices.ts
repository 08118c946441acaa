import { include, isCertain, isList, isPossible, Outcome, read, Visit } from './visit';
import { formatPath } from '../../core/paths';
import { Path } from '../../core/json';

const SHOWN_CHOICES = 5;
const SHOWN_CHARACTERS = 200;

/** Checks the keywords that combine schemas. A schema whose outcome depends on an unknown value never causes an error. */
export function checkCombinations(visit: Visit, path: Path): void {
  const { keywords, outcome } = visit;
  for (const part of read(visit, 'allOf', isList) ?? []) visit.demand(part);
  for (const keyword of ['anyOf', 'oneOf']) {
    const choices = read(visit, keyword, isList)?.map((choice) => visit.test(choice)) ?? [];
    if (choices.length > 0) checkChoices(visit, keyword, choices, path);
  }
  if (keywords.not !== undefined && keywords.not !== null) {
    const forbidden = visit.test(keywords.not);
    if (isCertain(forbidden)) visit.refuse('not', 'It matches what the schema\'s "not" forbids.');
    outcome.undecided ||= isPossible(forbidden);
  }
  if (keywords.if !== undefined && keywords.if !== null) checkCondition(visit);
}

function checkChoices(visit: Visit, keyword: string, choices: readonly Outcome[], path: Path): void {
  const [possible, certain] = [choices.filter(isPossible), choices.filter(isCertain)];
  if (possible.length === 0) {
    const reasons = choices.slice(0, SHOWN_CHOICES).map(({ faults: [fault] }, index) => {
      const within = fault.path.length > path.length ? `, at ${formatPath(fault.path.slice(path.length))}` : '';
      const message = fault.message.length > SHOWN_CHARACTERS ? `${fault.message.slice(0, SHOWN_CHARACTERS)}…` : fault.message;
      return ` Choice ${index + 1}${within}: ${message}`;
    });
    visit.refuse(keyword, `It matches no choice of the schema's "${keyword}".${reasons.join('')}`);
  } else if (keyword === 'oneOf' && certain.length > 1) {
    visit.refuse(keyword, `It matches ${certain.length} choices of the schema's "oneOf", and must match exactly one.`);
  }
  const isDecided = certain.length > 0 && (keyword === 'anyOf' || possible.length === 1);
  // After a fault, every choice counts, so that no key is reported as unevaluated as well.
  for (const { evaluated } of possible.length > 0 ? possible : choices) {
    include(visit.outcome, { faults: new Set(), evaluated, undecided: !isDecided });
  }
}

function checkCondition(visit: Visit): void {
  const { keywords, outcome } = visit;
  const condition = visit.test(keywords.if);
  if (!isPossible(condition)) return visit.demand(keywords.else);
  include(outcome, condition);
  if (isCertain(condition)) return visit.demand(keywords.then);
  const branches = [visit.test(keywords.then), visit.test(keywords.else)];
  for (const branch of branches.some(isPossible) ? branches.filter(isPossible) : branches.slice(0, 1)) include(outcome, branch);
}
