import { CodeChanges } from './code-changes';
import { declaredAt } from './declared';
import { DefinedType } from './definitions';
import { typedTarget } from './open';
import { ownershipOf } from './ownership';
import { withSchemaPaths } from './paths';
import { codeDigestsIn, storedSettingsIn } from './state';
import { TypeSettings, withConstruct } from './stored-settings';
import { settablePart } from './unset-walks';
import { unlessRefused } from '../../core/diagnostic';
import { oncePerObject } from '../../core/lazy';
import { nameOfTarget } from '../../engine/open';
import { identityOfCode, ofConstruct } from '../../engine/ownership/likeness';
import { Reconciler } from '../../engine/reconciler';
import { ChosenSettings, hasDelete, selectorOf, unappliedDeleteError, usesCurrentCode } from '../../engine/stored-code';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { Description, HandlerSource, Purpose } from '../definition';
import { openReconciler, ProviderContext } from '../runner';
import { ProviderSettings } from '../../handlers/command-resolver';
import { Settings } from '../../settings/settings';

/** The code and options of a typed resource belong to its type. State keeps those of the last apply in `memo`. */
export class TypedHandler implements HandlerSource {
  public readonly settings: TypeSettings;
  public readonly codeChanges: CodeChanges;
  /** What the instances with the same settings share. */
  private readonly shared = oncePerObject((provider: ProviderSettings) => oncePerObject((chosen: Settings) => {
    const settings = withSchemaPaths(this.type.shape, chosen);
    return { settings, identity: identityOfCode(settings, provider, this.context.isBuilt ? this.typeName : '') };
  }));

  public constructor(private readonly typeName: string, private readonly type: DefinedType, private readonly context: ProviderContext) {
    this.settings = new TypeSettings(type, context);
    this.codeChanges = new CodeChanges(type, this.settings);
  }

  public openConfigured(attributes: Attributes, call: Call): Promise<Reconciler> {
    return this.open({ settings: this.settings.current() }, attributes, call);
  }

  public async openStored(state: Attributes, purpose: Purpose, call: Call): Promise<Reconciler | undefined> {
    if (purpose === 'refresh') this.codeChanges.warnOfFiles(codeDigestsIn(state), call);
    const current = this.settings.current();
    const selector = selectorOf({ construct: constructIn(state) }, this.typeName, String(state.id));
    const stored = storedSettingsIn(state);
    if (usesCurrentCode(selector) || !this.settings.differsFrom(stored)) return this.open({ settings: current }, state, call);
    const settings = this.settings.applied(stored);
    // A handler has replaced the stored commands, and those cannot tell what it can repair. So skip this read. The next apply records the
    // handler.
    if (purpose !== 'delete' && current.handler && !settings.handler) return undefined;
    if (purpose === 'delete' && hasDelete(current) && !hasDelete(settings)) throw unappliedDeleteError(this.nameOf(state), selector);
    return this.open({ settings, selector }, state, call);
  }

  public describe(attributes: Attributes): Description {
    const { typeName, context } = this;
    const [stored, construct] = [storedSettingsIn(attributes), constructIn(attributes)];
    // Settings that cannot be rebuilt are refused when read or delete is opened.
    const applied = unlessRefused(() => this.settings.applied(stored)) ?? this.settings.current();
    const { settings, identity } = this.shared(context.settings)(applied);
    const place = context.isBuilt ? undefined : this.settings.placeOf(stored);
    return { typeName, settings: { ...settings, construct }, identity: ofConstruct(identity, construct), place };
  }

  public hasOtherCode(state: Attributes): boolean {
    return this.settings.differsFrom(storedSettingsIn(state));
  }

  public nameOf(attributes: Attributes): string {
    return nameOfTarget({ settings: { construct: constructIn(attributes) }, typeName: this.typeName });
  }

  private open(chosen: ChosenSettings, attributes: Attributes, call: Call): Promise<Reconciler> {
    const { settings, identity } = this.shared(this.context.settings)(chosen.settings);
    const target = typedTarget(this.typeName, this.type, { ...chosen, settings: withConstruct(settings, constructIn(attributes)) });
    return openReconciler(target, this.context, call, {
      identity: ofConstruct(identity, target.settings.construct),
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
