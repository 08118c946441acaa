import { Lazy, TerraformDataSource, TerraformElement, TerraformResource, Token } from 'cdktf';
import { Construct } from 'constructs';
import { Owner } from '../binding';
import { ClassicResource, ClassicValue, HELPER, helperProvisioner } from './resource';
import { ensureProviders } from '../stack/default-providers';
import { DataExternal, NullResource } from '../other-providers';
import { Prop } from '../prop';
import { sensitiveVariables } from '../sensitive';
import { addressOf, bindSettings } from '../settings';
import { StackFiles } from '../stack/stack-files';
import { computed, final, isToken, tokensIn } from '../values';
import { readRequestOf, settingsForRead } from '../../../provider/settings/read-request';
import { COMMAND_ATTRIBUTES } from '../../../provider/settings/settings';
import { WIRING_TYPE } from '../../../provider/settings/wiring';
import { StatefulProps } from '../../stateful-props';

/*
 * See docs/how-it-works/classic-wiring.md. Never change a child ID or a logical ID: they are addresses in released
 * state.
 */

export const CLASSIC: Owner = {
  checkProviderSecret: (prop) => prop.refuse(
    'comes from addSecret(), but StatefulMap and StatefulString run their commands outside the provider. '
    + 'Use Secret.fromEnvironment(), fromFile() or fromCommand(), or a StatefulObject.',
  ),
};

export interface ClassicWiring {
  readonly resource: ClassicResource;
  /** The resource that Terraform applies last, when the commands have finished. */
  readonly last: TerraformResource;
  /** What precedes `id` and `hash` in the attribute paths of `last`. */
  readonly prefix: string;
}

/** Adds to `owner` only the Terraform resources that its commands need. */
export function wire(owner: Construct, value: ClassicValue, props: StatefulProps): ClassicWiring {
  const prop = new Prop(owner);
  if (props.onRead && value.real !== undefined) prop.at('real').refuse('and onRead both give the real value. Remove one of them.');
  const settings = { ...bindSettings(prop, props, value.desired, CLASSIC, 'classic'), adopt_existing: props.adoptExisting || undefined };
  const resource = new ClassicResource(owner, value, settings, props);
  ensureProviders(resource.cdktfStack, ['stateful']);
  if (Object.values(COMMAND_ATTRIBUTES).some((name) => settings[name])) StackFiles.of(owner).helperUsers += instancesOf(props);

  if (settings.on_read) addRead(owner, resource);
  if (!settings.on_create && !settings.on_update) return { resource, last: resource, prefix: '' };
  const trigger = addTrigger(owner, resource);
  if (!settings.on_read) addReceipt(owner, resource);
  return { resource, last: trigger, prefix: 'triggers.' };
}

function instancesOf({ count = 1, forEach }: StatefulProps): number {
  // With a count of 0 there may still be objects to delete.
  return forEach || typeof count !== 'number' || isToken(count) ? Infinity : Math.max(count, 1);
}

/** With `after`, it adds a second read, which waits for that resource. */
export function addRead(owner: Construct, resource: ClassicResource, after?: TerraformResource): void {
  ensureProviders(resource.cdktfStack, ['external']);
  wiringOf(resource);
  const query = computed((embed) => {
    const { settings, sensitivity, desired } = resource;
    const forRead = settingsForRead(settings);
    const hidden = { sensitive: sensitivity, sensitive_variables: sensitiveVariables(forRead) };
    const request = `jsonencode(${embed({ ...forRead, ...hidden, desired })})`;
    return `{job = ${sensitivity === true ? `sensitive(${request})` : request}}`;
  });
  // A read that waits for a dependency may run from a saved plan, when the manifest is already that of a later synth.
  const usesManifest = (): boolean => StackFiles.of(owner).hasManyHelperUsers && !read.dependsOn?.length
    && !resource.sensitivity && tokensIn([resource.settings, resource.desired]).length === 0;
  const task = Token.asString(computed(() => `${addressOf(wiringOf(resource))}.reader == "helper" ? "read" : "skip"`));
  const program = Lazy.listValue({
    produce: () => [HELPER, task, ...usesManifest() ? [readRequestOf(resource.manifestEntry).digest] : []],
  });
  const read: DataExternal = new DataExternal(owner, after ? 'Real' : 'Read', { program, dependsOn: after && [after] });
  if (!after) Object.defineProperty(read, 'dependsOn', { get: () => resource.dependsOn });
  if (resource['rawOverrides'].for_each) read.addOverride('for_each', resource['rawOverrides'].for_each);
  read.addOverride('query', final((context) => (usesManifest() ? undefined : context.resolve(query))));
  resource.reads.push(follow(read, resource, after && '__after_apply'));
}

/** The data source through which a provider configuration says whether the helper is to run reads. A mocked provider never does. */
export function wiringOf({ cdktfStack: stack, provider }: ClassicResource): TerraformDataSource {
  const name = provider ? `of_${provider.friendlyUniqueId}` : 'default';
  const id = `cdktf-stateful:wiring-${name}`;
  const known = stack.node.tryFindChild(id) as TerraformDataSource | undefined;
  const wiring = known ?? new TerraformDataSource(stack, id, { terraformResourceType: WIRING_TYPE, provider });
  if (!known) wiring.overrideLogicalId(name);
  return wiring;
}

function addTrigger(owner: Construct, resource: ClassicResource): TerraformResource {
  ensureProviders(resource.cdktfStack, ['null']);
  const source = (): string => resource.partner(resource.terraformResourceType);
  const trigger = new NullResource(owner, 'Trigger', {
    triggers: Object.fromEntries(['id', 'hash', 'revision'].map((name) => [name, Token.asString(computed(() => `${source()}.${name}`))])),
    provisioners: [resource.jobProvisioner(source), helperProvisioner('confirm', () => 'self.triggers')],
  });
  resource.companionTypes.push(trigger.terraformResourceType);
  return follow(trigger, resource);
}

function addReceipt(owner: Construct, resource: ClassicResource): void {
  const receipt = new TerraformResource(owner, 'Receipt', { terraformResourceType: 'stateful_receipt' });
  Object.defineProperty(receipt, 'provider', { get: () => resource.provider });
  receipt.addOverride('object_id', computed(() => `${resource.partner('null_resource')}.triggers.id`));
  receipt.addOverride('revision', computed(() => `${resource.partner('null_resource')}.triggers.revision`));
  resource.companionTypes.push(receipt.terraformResourceType);
  follow(receipt, resource);
}

/** Gives a supporting resource the main resource's name, `count` and `forEach`, so that one address is enough to find or move them all. */
function follow<T extends TerraformElement>(part: T, resource: ClassicResource, suffix = ''): T {
  Object.defineProperty(part, 'friendlyUniqueId', { get: () => resource.friendlyUniqueId + suffix });
  for (const name of ['count', 'forEach'] as const) Object.defineProperty(part, name, { get: () => resource[name] });
  const emit: () => unknown = part.toTerraform.bind(part);
  part.toTerraform = (): unknown => (resource.isMovedAway ? {} : emit());
  return part;
}
