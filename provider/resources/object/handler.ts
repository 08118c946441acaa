import { OBJECT_CODEC, objectName, settingsIn, TYPE_NAME } from './state';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, isJsonObject, Json } from '../../core/json';
import { OBJECT } from '../../engine/kinds';
import { refuseDeleteOfLastSynth, settingsForState } from '../../engine/last-synth';
import { readMemo } from '../../engine/memo';
import { Target } from '../../engine/open';
import { identityOf } from '../../engine/ownership/likeness';
import { digestOfPlace } from '../../engine/place';
import { Reconciler } from '../../engine/reconciler';
import { selectorOf } from '../../engine/stored-code';
import { storeFiles } from '../../handlers/code-files';
import { compared } from '../../handlers/universe';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { hasOtherCode, settingsSoFar } from '../configured';
import { Description, HandlerSource, Purpose } from '../definition';
import { fileIdentity, isFile, openFile } from '../file/file';
import { openReconciler, ProviderContext } from '../runner';

/** The code and options of an object are among its attributes. */
export class ObjectHandler implements HandlerSource {
  public constructor(private readonly context: ProviderContext) {}

  public openConfigured(attributes: Attributes, call: Call, prior?: Attributes): Promise<Reconciler> {
    const settings = settingsSoFar(attributes);
    // A script that cannot be copied into state must fail the change before anything is made.
    storeFiles(settings);
    return this.open({ settings }, call, prior);
  }

  public async openStored(state: Attributes, purpose: Purpose, call: Call): Promise<Reconciler | undefined> {
    const { id, origin } = OBJECT_CODEC.decode(state);
    const name = objectName(settingsIn(state));
    if (origin === 'id-only') throw notAppliedError(name, id);
    if (purpose === 'delete' && origin === 'unproven') {
      call.warn(`${name}: delete was skipped`, `Its create did not finish, and nothing shows that "${id}" is its own object.`);
      return undefined;
    }
    const target = this.storedTarget(state);
    if (purpose === 'delete') refuseDeleteOfLastSynth(name, target.settings, selectorIn(state), this.context.lastSynth);
    return this.open(target, call, state);
  }

  public describe(attributes: Attributes): Description {
    const [settings, provider] = [settingsIn(attributes), this.context.settings];
    const identity = isFile(settings) ? fileIdentity(settings, this.context) : identityOf(settings, provider);
    return { typeName: TYPE_NAME, settings, identity, place: digestOfPlace(settings, provider) };
  }

  public hasOtherCode(state: Attributes, config?: Attributes): boolean {
    return !config || hasOtherCode(state, config, readMemo(state.memo).files);
  }

  public storedTarget(state: Attributes): Omit<Target, 'kind' | 'typeName'> {
    const chosen = settingsForState(settingsIn(state), selectorIn(state), this.context.lastSynth);
    return { ...chosen, files: readMemo(state.memo).files };
  }

  public open(code: Omit<Target, 'kind' | 'typeName'>, call: Call, state?: Attributes): Promise<Reconciler> {
    const { settings } = code;
    const target = { ...code, kind: OBJECT, typeName: TYPE_NAME };
    if (isFile(settings)) return openFile(target, this.context, call, state);
    const driftRules = { settings, comparable: (value: Json): Json => compared(value, settings) };
    return openReconciler(target, this.context, call, { settable: withoutId, driftRules });
  }
}

function selectorIn(state: Attributes): string {
  return selectorOf(settingsIn(state), TYPE_NAME, String(state.id));
}

function notAppliedError(name: string, id: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: cannot delete "${id}" yet`,
    'It was imported or moved, but never applied, so state has no code to delete it with. The object and state are unchanged. '
    + 'Apply once with the resource in the configuration, or leave the object in place with `terraform state rm`.',
  );
}

/** Without a schema, `id` is the only key that is known to be an output and not a settable property. */
function withoutId(real: Json): Json {
  return isJsonObject(real) ? dict(Object.entries(real).filter(([key]) => key !== 'id')) : real;
}
