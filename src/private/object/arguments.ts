import { IResolvable, TerraformResource, Token } from 'cdktf';
import { bindHandler, ownerOf } from '../stack/provider-run';
import { Locate, stillSensitive } from '../outputs';
import { Prop } from '../prop';
import { literalText, manifestEntry } from '../stack/manifest';
import { maybeSensitive, partWithTokens, sensitiveKeys, sensitiveVariables } from '../sensitive';
import { addressOf, asWritten, bindSettings, locationOfInstance, spellingIn } from '../settings';
import { refuseIgnored } from '../spelling';
import { StackFiles } from '../stack/stack-files';
import { computed, definedEntries, isToken, literals, tokensIn, withPlaceholders } from '../values';
import { MAX_VALUE_BYTES } from '../../../provider/core/limits';
import { ImportEntry } from '../../../provider/settings/manifest';
import { EVERY, startsWithKey, Step } from '../../../provider/core/paths';
import { Settings } from '../../../provider/settings/settings';
import type { StatefulObjectProps } from '../../stateful-object';

/** The props that a `StatefulFile` has made for its base class. */
export const FILE_PROPS = new WeakSet<object>();

/** The arguments of a `stateful_object`, from its props. */
export class ObjectArguments {
  public importId?: string;
  public readonly movedFrom: string[] = [];

  private readonly desired: unknown;
  private readonly bound: Settings;
  /** The arguments that only affect the plan: triggers and stable outputs. */
  private readonly planning: Record<string, unknown>;
  /**
   * The entries of `desired` that contain tokens, or `desired` itself if it is a token. A token may be sensitive, and read returns those
   * entries as outputs, so the outputs may have to be hidden too.
   */
  private readonly withTokens?: Record<string, unknown>;
  /** An output may repeat a sensitive variable too. Those of a file only repeat its `desired`. */
  private readonly variables?: string[];

  public constructor(private readonly resource: TerraformResource, props: StatefulObjectProps) {
    const prop = new Prop(resource);
    refuseIgnored(prop, props, 'StatefulObject');
    const owner = ownerOf(resource, resource.provider);
    if (props.desired === undefined || props.desired === null) prop.at('desired').refuse('is missing. Give any JSON value, such as {}.');
    this.desired = prop.at('desired').json(props.desired, MAX_VALUE_BYTES);
    // Drop the settings that are not set, which is most of them, because this object is copied and searched several times.
    this.bound = Object.fromEntries(definedEntries({
      ...bindSettings(prop, props, this.desired, owner, 'object'),
      // The same handler may also serve a ResourceType, but an object never runs upgrade or list.
      ...props.handler === undefined ? {} : { ...bindHandler(prop, props, owner), on_upgrade: undefined, on_list: undefined },
      is_file: FILE_PROPS.has(props) || undefined,
      adopt_existing: props.adoptExisting || undefined,
      sensitive_outputs: prop.at('sensitiveOutputs').paths(props.sensitiveOutputs, spellingIn(this.desired)),
    }));
    this.planning = planningArguments(prop, props);
    this.withTokens = props.sensitive ? undefined : partWithTokens(this.desired);
    this.variables = this.bound.is_file ? undefined : sensitiveVariables(this.bound);

    const files = StackFiles.of(resource);
    files.addToManifest(resource, () => manifestEntry(resource, this.settings(), this.movedFrom), () => this.importEntry());
    files.countCopies(resource, this.bound);
  }

  public render(): Record<string, unknown> {
    const { desired, planning, bound: { sensitive } } = this;
    return {
      ...literals({ ...asWritten(this.settings()), sensitive_variables: this.variables, ...planning }),
      ...planning.triggers !== undefined && { triggers: maybeSensitive(planning.triggers, sensitive) },
      desired: maybeSensitive(desired, sensitive),
    };
  }

  /** Finds an output in whichever attribute holds it. */
  public locator(attribute: (name: string) => string): Locate {
    const rootOf = (name: string): unknown => (name === 'outputs' ? attribute(name) : stillSensitive(attribute(name)));
    return (steps) => this.attributesWith(steps[0]).map((name) => ({ root: rootOf(name), steps }));
  }

  private attributesWith(step: Step | undefined): string[] {
    const key = step === EVERY ? undefined : step;
    const { sensitive, sensitive_outputs: listed = [] } = this.bound;
    const isListed = key !== undefined && tokensIn(listed).length === 0 && listed.some((text) => startsWithKey(text, String(key)));
    if (sensitive || isListed) return ['sensitive_values'];
    // Any other output is hidden too if it turns out to repeat a sensitive value.
    const mayRepeat = listed.length > 0 || this.withTokens || this.variables;
    return key !== undefined && mayRepeat ? ['outputs', 'sensitive_values'] : ['outputs'];
  }

  /** `sensitive_outputs` with the keys that Terraform treats as sensitive, if any could be. */
  private sensitiveOutputs(): IResolvable | undefined {
    const { bound, withTokens } = this;
    return withTokens && computed((embed) => {
      const keys = sensitiveKeys(embed(withTokens));
      // A token for the whole value need not be a map.
      const found = isToken(withTokens) ? `try(${keys}, ${sensitiveKeys(embed({ desired: withTokens }))})` : keys;
      return `concat(${embed(bound.sensitive_outputs ?? [])}, ${found})`;
    });
  }

  private settings(): Settings {
    const { resource, bound } = this;
    const sensitiveOutputs = this.sensitiveOutputs();
    return {
      ...bound,
      sensitive_outputs: sensitiveOutputs ? Token.asList(sensitiveOutputs) : bound.sensitive_outputs,
      construct: locationOfInstance(resource),
    };
  }

  private importEntry(): ImportEntry {
    const isLiteral = tokensIn([this.desired, this.settings(), this.planning]).length === 0;
    return {
      address: addressOf(this.resource),
      id: this.importId,
      desired: isLiteral ? literalText(this.desired) : undefined,
      planning: isLiteral && Object.keys(this.planning).length > 0 ? withPlaceholders(this.planning) : undefined,
    };
  }
}

function planningArguments(prop: Prop, { triggers, triggerFiles, stableOutputs }: StatefulObjectProps): Record<string, unknown> {
  const map = prop.at('triggers');
  if (triggers !== undefined && !isToken(triggers)) map.entries(triggers).forEach(([key, value]) => map.at(key).text(value));
  const globs = prop.at('triggerFiles').list(triggerFiles, (item, glob) => item.filledText(glob));
  return Object.fromEntries(definedEntries({
    triggers,
    trigger_files: isToken(globs) ? globs : globs?.map((glob) => prop.path(glob)),
    stable_outputs: prop.at('stableOutputs').texts(stableOutputs),
  }));
}
