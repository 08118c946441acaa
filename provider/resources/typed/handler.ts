import { CodeChanges } from './code-changes';
import { declaredAt } from './declared';
import { DefinedType } from './definitions';
import { typedTarget } from './open';
import { ownershipOf } from './ownership';
import { withSchemaPaths } from './paths';
import { codeDigestsIn, storedSettingsIn } from './state';
import { TypeSettings } from './stored-settings';
import { settablePart } from './unset-walks';
import { unlessRefused } from '../../core/diagnostic';
import { nameOfTarget } from '../../engine/open';
import { identityOf } from '../../engine/ownership/likeness';
import { Reconciler } from '../../engine/reconciler';
import { ChosenSettings, hasDelete, selectorOf, unappliedDeleteError, usesCurrentCode } from '../../engine/stored-code';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { Description, HandlerSource, Purpose } from '../definition';
import { openReconciler, ProviderContext } from '../runner';

/** The code and options of a typed resource belong to its type. State keeps those of the last apply in `memo`. */
export class TypedHandler implements HandlerSource {
  public readonly settings: TypeSettings;
  public readonly codeChanges: CodeChanges;

  public constructor(private readonly typeName: string, private readonly type: DefinedType, private readonly context: ProviderContext) {
    this.settings = new TypeSettings(type, context);
    this.codeChanges = new CodeChanges(type, this.settings);
  }

  public openConfigured(attributes: Attributes, call: Call): Promise<Reconciler> {
    return this.open({ settings: this.settings.current(constructIn(attributes)) }, call);
  }

  public async openStored(state: Attributes, purpose: Purpose, call: Call): Promise<Reconciler | undefined> {
    if (purpose === 'refresh') this.codeChanges.warnOfFiles(codeDigestsIn(state), call);
    const current = this.settings.current(constructIn(state));
    const selector = selectorOf({ construct: constructIn(state) }, this.typeName, String(state.id));
    const stored = storedSettingsIn(state);
    if (usesCurrentCode(selector) || !this.settings.differsFrom(stored)) return this.open({ settings: current }, call);
    const settings = this.settings.applied(stored, constructIn(state));
    // A handler has replaced the stored commands, and those cannot tell what it can repair. So skip this read. The next apply records the
    // handler.
    if (purpose !== 'delete' && current.handler && !settings.handler) return undefined;
    if (purpose === 'delete' && hasDelete(current) && !hasDelete(settings)) throw unappliedDeleteError(this.nameOf(state), selector);
    return this.open({ settings, selector }, call);
  }

  public describe(attributes: Attributes): Description {
    const { typeName, context, type: { shape } } = this;
    const [stored, construct] = [storedSettingsIn(attributes), constructIn(attributes)];
    // Settings that cannot be rebuilt are refused when read or delete is opened.
    const applied = unlessRefused(() => this.settings.applied(stored, construct)) ?? this.settings.current(construct);
    const settings = { ...withSchemaPaths(shape, applied), construct };
    const identity = identityOf(settings, context.settings, context.isBuilt ? typeName : '');
    return { typeName, settings, identity, place: context.isBuilt ? undefined : this.settings.placeOf(stored) };
  }

  public hasOtherCode(state: Attributes): boolean {
    return this.settings.differsFrom(storedSettingsIn(state));
  }

  public nameOf(attributes: Attributes): string {
    return nameOfTarget({ settings: { construct: constructIn(attributes) }, typeName: this.typeName });
  }

  private open(chosen: ChosenSettings, call: Call): Promise<Reconciler> {
    const target = typedTarget(this.typeName, this.type, chosen);
    return openReconciler(target, this.context, call, {
      isOutput: (key) => this.type.shape.properties.some(({ name, readOnly }) => name === key && readOnly),
      // The list is that of the current settings, so it says nothing of an object whose stored read has others.
      listed: chosen.selector === undefined && chosen.settings.refresh_from_list !== false
        ? { name: this.typeName, properties: this.type.shape.properties.map(({ name }) => name) }
        : undefined,
      settable: (real) => settablePart(this.type.shape, real),
      driftRules: {
        settings: target.settings,
        declaredAt: (path) => declaredAt(this.type.shape, path),
        ownership: ownershipOf(this.type.shape),
      },
    });
  }
}

export function constructIn({ construct }: Attributes): string | undefined {
  return typeof construct === 'string' && construct !== '' ? construct : undefined;
}
