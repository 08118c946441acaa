import { hasFileOutputs } from '../file/file';
import { hidesNothing, knowsWhatToHide } from './hidden-outputs';
import { hiddenIn, OBJECT_CODEC, objectName, settingsIn, splitOutputs } from './state';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, equalJson, isJsonObject, Json, JsonObject, mapValues } from '../../core/json';
import { listOf, text } from '../../core/readers';
import { readMemo, writeMemo } from '../../engine/memo';
import { isAttributes, isKnown, toJson, unwrap } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { settingsSoFar } from '../configured';

/*
 * For one key of an object to be known in a plan, the plan must list all of its keys. Terraform then requires the result to have exactly
 * those keys.
 */

const PARTS = ['outputs', 'sensitive_values'] as const;

/** Returns an empty list while `stable_outputs` is unknown. */
export function stableKeysIn({ stable_outputs: value = null }: Attributes): string[] {
  return value !== null && isKnown(value) ? listOf(text)(toJson(value), ['stable_outputs']) : [];
}

/** The output attributes when no output is known. An attribute that no output can go to is known to be empty, so a plan leaves it out. */
export function unknownOutputs(config: Attributes): Attributes {
  const settings = settingsSoFar(config);
  const isEmpty = knowsWhatToHide(config) && hidesNothing(settings);
  return { outputs: settings.sensitive ? dict() : UNKNOWN, sensitive_values: isEmpty ? dict() : UNKNOWN };
}

/**
 * The output attributes of an update in place, in which only the stable outputs are known. Without any, even the keys are unknown,
 * since update may report a new one that another resource uses in the same apply. Only the keys of a file's outputs never change.
 */
export function planStableOutputs(prior: Attributes, config: Attributes, outputs: JsonObject, call: Call): Attributes {
  const keys = stableKeysIn(config);
  const missing = keys.filter((key) => (outputs[key] ?? null) === null);
  if (missing.length > 0) {
    call.warn(
      `${objectName(settingsSoFar(config))}: a key in stableOutputs (stable_outputs) is not an output`,
      `The object has no output ${missing.join(', ')} yet, so its value is unknown in this plan. List only top-level keys of the outputs.`,
    );
  }
  const isFixed = knowsWhatToHide(config) && hasFileOutputs(settingsSoFar(config), outputs);
  if (missing.length === keys.length && !isFixed) return unknownOutputs(config);
  const planned = dict<Value>([...Object.keys(outputs), ...missing]
    .map((key) => [key, keys.includes(key) ? outputs[key] ?? UNKNOWN : UNKNOWN]));
  return splitOutputs(planned, hiddenIn(outputs, knowsWhatToHide(config) ? config : prior, prior));
}

/**
 * Gives the state after an update the output keys that the plan promised, and keeps the real outputs in `memo` until the next refresh. If a
 * stable output has changed, it reports an error, so that Terraform saves the state but applies no dependent resource.
 */
export function holdToPlan(planned: Attributes, state: Attributes, call: Call): Attributes {
  if (!PARTS.every((part) => isAttributes(unwrap(planned[part])))) return state;
  const [promised, real] = [planned, state].map((attributes) => dict(PARTS.flatMap((part) => entriesOf(attributes[part]))));
  const name = objectName(settingsIn(state));
  const changed = Object.keys(promised).filter((key) => isKnown(promised[key]) && !isSame(promised[key], real[key] ?? null));
  if (changed.length > 0) {
    call.fail(new DiagnosticError(
      `${name}: update changed a stable output`,
      `stableOutputs (stable_outputs) lists ${changed.join(', ')}, which now has another value. The update succeeded, and state has the `
      + 'new outputs. Resources that depend on this one were planned with the old value, so they were not created or updated.\n\n'
      + 'Apply again to give them the new value. If update can change this output, remove it from stableOutputs.',
      ['stable_outputs'],
    ));
    return state;
  }
  const shown = dict(entriesOf(state.outputs));
  const visible = entriesOf(planned.outputs).map(([key]) => key);
  const { withheld } = OBJECT_CODEC.decode(state);
  const unfit = [
    ...visible.filter((key) => key in real && !(key in shown) && !isKnown(promised[key])),
    ...withheld?.secret?.filter((key) => key in promised) ?? [],
  ];
  if (unfit.length > 0) {
    call.fail(new DiagnosticError(
      `${name}: update put a sensitive value into an output`,
      `With stableOutputs (stable_outputs), the plan promised ${unfit.join(', ')}, which must now be hidden or withheld. The update `
      + 'succeeded, and is in state. Resources that depend on this one were not created or updated. Apply again.',
    ));
    return state;
  }
  const added = Object.keys(real).filter((key) => !(key in promised));
  const isInPlace = Object.keys(shown).length === visible.length && visible.every((key) => key in shown);
  if (added.length === 0 && isInPlace && Object.keys(promised).every((key) => key in real)) return state;
  if (added.length > 0) {
    call.warn(
      `${name}: new outputs appear at the next plan`,
      'With stableOutputs (stable_outputs), an apply cannot add outputs that its plan did not show, and this plan did not show '
      + `${added.join(', ')}. `
      + 'They are saved in state. Apply again if another resource uses them.',
    );
  }
  return {
    ...state,
    ...dict(PARTS.map((part) => [part, mapValues(dict(entriesOf(planned[part])), (_, key) => real[key] ?? null)])),
    memo: writeMemo({ ...readMemo(state.memo), outputs: OBJECT_CODEC.decode(state).outputs }),
  };
}

/** Terraform normalises the text of a plan, and of the result before it compares them. */
function isSame(planned: Value, real: Value): boolean {
  const normal = (value: Json): Json => {
    if (Array.isArray(value)) return value.map(normal);
    if (isJsonObject(value)) return dict(Object.entries(value).map(([key, item]) => [key.normalize(), normal(item)]));
    return typeof value === 'string' ? value.normalize() : value;
  };
  return equalJson(toJson(planned), normal(toJson(real)));
}

function entriesOf(attribute: Value): [string, Value][] {
  const value = unwrap(attribute);
  return isAttributes(value) ? Object.entries(value).map(([key, item]) => [key.normalize(), item]) : [];
}
