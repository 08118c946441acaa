import { relative, sep } from 'node:path';
import { SCRIPT_NAMES } from './schema';
import { openScript, scriptArguments, scriptIdentity, UniverseContext } from './script';
import { UniverseCodec } from './state';
import { DiagnosticError } from '../../core/diagnostic';
import { digestOfPlace } from '../../engine/place';
import { Reconciler } from '../../engine/reconciler';
import { isKnown } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { Description, HandlerSource, Purpose } from '../definition';

/** A resource names its script, or else the provider block does. */
export class ScriptSource implements HandlerSource {
  public readonly codec = new UniverseCodec((resource) => this.idKeyOf(resource));

  public constructor(public readonly typeName: string, public readonly context: UniverseContext) {}

  public openConfigured(attributes: Attributes, call: Call): Promise<Reconciler> {
    return openScript(this.typeName, attributes, this.context, call);
  }

  public async openStored(state: Attributes, purpose: Purpose, call: Call): Promise<Reconciler | undefined> {
    const { id, origin } = this.codec.decode(state);
    // Without all of its environment, a script might look in the wrong place and say that the object is gone.
    if (purpose !== 'delete' && (origin === 'id-only' || !isKnown(this.context.arguments))) return undefined;
    if (origin !== 'id-only') return this.openConfigured(state, call);
    throw new DiagnosticError(
      `${this.typeName}: cannot delete "${id}" yet`,
      'It was imported but never applied, so state does not say which script is its own. '
      + 'Apply once with the resource in the configuration, or forget it with `terraform state rm`.',
    );
  }

  /** The provider block may name the script, and so is part of the object's place. */
  public describe(attributes: Attributes): Description {
    const { typeName, context } = this;
    const script = attributes.script ? undefined : context.arguments.script;
    const inherited = typeof script === 'string' ? relative('.', script).replaceAll(sep, '/') : null;
    const place = isKnown(context.arguments) ? digestOfPlace({}, context.settings, inherited) : undefined;
    return { typeName, settings: {}, identity: scriptIdentity(typeName, attributes, context), place };
  }

  public hasOtherCode(state: Attributes, config?: Attributes): boolean {
    return !config || SCRIPT_NAMES.some((name) => (state[name] || null) !== (config[name] || null));
  }

  public idKeyOf(resource: Attributes): string {
    return scriptArguments(this.typeName, resource, this.context.arguments)[2];
  }
}
