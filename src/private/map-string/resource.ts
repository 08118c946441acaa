import { IResolvable, LocalExecProvisioner, TerraformDataSource, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { literalText, manifestEntry } from '../stack/manifest';
import { anySensitive, maybeSensitive, sensitiveVariables } from '../sensitive';
import { addressOf, asWritten } from '../settings';
import { Fragment, Move, withPathMoves } from '../stack/moves';
import { StackFiles } from '../stack/stack-files';
import { computed, definedEntries, literals, tokensIn } from '../values';
import { writeLocation } from '../../../provider/settings/construct-location';
import { MAX_CLASSIC_VALUE_BYTES } from '../../../provider/core/limits';
import { ManifestEntry } from '../../../provider/settings/manifest';
import { Settings } from '../../../provider/settings/settings';
import { ClassicType, HELPER_PATH, HelperTask, JOB_VARIABLE } from '../../../provider/settings/wiring';
import { StatefulProvider } from '../../provider';
import { StatefulProps } from '../../stateful-props';

export const HELPER = `\${path.root}/${HELPER_PATH}`;

type Embed = (value: unknown) => string;

const CHUNK = 100_000;

export interface ClassicValue {
  readonly type: ClassicType;
  readonly desired: unknown;
  readonly real?: unknown;
}

/** The main resource of a `StatefulMap` or `StatefulString`: the `stateful_map` or `stateful_string` itself. */
export class ClassicResource extends TerraformResource {
  /** The addresses that the construct is moved from. */
  public readonly movedFrom: string[] = [];
  /** The types of the construct's supporting resources, which must be moved together with this one. */
  public readonly companionTypes: string[] = [];
  /** The data sources that run read. */
  public readonly reads: TerraformDataSource[] = [];
  public desired: unknown;

  private moveTarget?: { readonly name: string; readonly key?: string | number };

  public constructor(
    private readonly owner: Construct,
    private readonly value: ClassicValue,
    public bound: Settings,
    props: StatefulProps,
  ) {
    const { dependsOn, count, forEach, lifecycle, provider, connection, provisioners = [] } = props;
    // Logical IDs leave out `Default`, so the resource is named after the construct.
    super(owner, 'Default', { terraformResourceType: value.type, dependsOn, count, forEach, lifecycle, provider });
    this.desired = value.desired;
    const all = [
      ...(bound.on_create ?? bound.on_update ? [this.jobProvisioner(() => 'self')] : []),
      // When a resource has a destroy provisioner, its `connection` may refer only to `self`. So each provisioner gets its own copy.
      ...provisioners.map((own) => (connection && own.type !== 'local-exec' ? { connection, ...own } : own)),
      ...(bound.on_delete ? [helperProvisioner('delete', () => attributesOf('self'))] : []),
    ];
    // Terraform refuses an empty list of provisioners.
    this.provisioners = all.length > 0 ? all : undefined;
    StackFiles.of(this).addToManifest(this, () => this.manifestEntry);
    StackFiles.of(this).countCopies(this, bound, MAX_CLASSIC_VALUE_BYTES);
  }

  public get settings(): Settings {
    return { ...this.bound, construct: writeLocation(this.owner.node.path, addressOf(this)) };
  }

  public get manifestEntry(): ManifestEntry {
    return {
      ...manifestEntry(this, this.settings, this.movedFrom),
      desired: this.bound.on_read && literalText(this.desired),
      isRepeated: this.forEach !== undefined || this.count !== undefined,
    };
  }

  /** The provisioner that runs the task of the resource at this address. Its variables are not stored, so they can hold the provider's. */
  public jobProvisioner(address: () => string): LocalExecProvisioner {
    return helperProvisioner('apply', (embed) => {
      const environment = StatefulProvider._of(this, this.provider)?.environment;
      const shared = { provider_environment: environment, provider_sensitive_variables: sensitiveVariables({ environment }) };
      return attributesOf(address(), definedEntries(shared).map(([name, value]) => `, ${name} = ${embed(value)}`).join(''));
    });
  }

  /** The address of the supporting resource of this type, with the same `count` index or `forEach` key as the current instance. */
  public partner(type: string): string {
    const key = this.forEach ? '[each.key]' : this.count === undefined ? '' : '[count.index]';
    return `${type}.${this.friendlyUniqueId}${key}`;
  }

  /** The value of `sensitive`. It is also true when Terraform treats one of the value's tokens as sensitive. */
  public get sensitivity(): IResolvable | boolean | undefined {
    const tokens = tokensIn([this.desired, this.value.real]);
    return this.bound.sensitive ?? (tokens.length > 0 ? computed((embed) => anySensitive(embed(tokens))) : undefined);
  }

  /** Whether `moveTo` or `moveToId` has given the construct's objects away, so that it writes no blocks. */
  public get isMovedAway(): boolean {
    return this['_hasMoved'] === true;
  }

  public moveTo(name: string, key?: string | number): void {
    // CDKTF drops the index 0, and does not escape a key.
    super.moveTo(name);
    this.moveTarget = { name, key };
  }

  /** Puts it where those of the props are: after create and before delete. */
  public addProvisioner(provisioner: LocalExecProvisioner): void {
    const all = this.provisioners ??= [];
    all.splice(all.length - (this.bound.on_delete ? 1 : 0), 0, provisioner);
  }

  public overrideAll(path: string, value: unknown): void {
    const parts = this.owner.node.children.filter((child) => TerraformResource.isTerraformResource(child));
    for (const part of [...parts, ...this.reads]) part.addOverride(path, value);
  }

  public toTerraform(): unknown {
    const { moveTarget, terraformResourceType: own } = this;
    const { moved: away = [], ...fragment } = super.toTerraform() as Fragment;
    const key = moveTarget?.key === undefined ? '' : `[${JSON.stringify(moveTarget.key).replace(/([$%])\{/g, '$1$1{')}]`;
    const { moved = [] } = withPathMoves(this, {
      moved: [...away.map(({ from, to }) => ({ from, to: to + key })), ...this.movedFrom.map((from) => ({ from, to: addressOf(this) }))],
    });
    const target = moveTarget && this.cdktfStack.moveTargets.getResourceByTarget(moveTarget.name);
    const types = new Set([own, ...this.companionTypes, ...target instanceof ClassicResource ? target.companionTypes : []]);
    const retyped = (address: string, type: string): string => address.replace(new RegExp(`(?<=^|\\.)${own}\\.`), `${type}.`);
    const all = moved.flatMap(({ from, to }) => [...types].map((type): Move => ({ from: retyped(from, type), to: retyped(to, type) })));
    return all.length > 0 ? { ...fragment, moved: all } : fragment;
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    return {
      ...literals({ ...asWritten(this.settings), sensitive_variables: sensitiveVariables(this.bound) }),
      sensitive: this.sensitivity,
      desired: maybeSensitive(this.desired, this.bound.sensitive),
      real: maybeSensitive(this.bound.on_read ? this.readResult() : this.value.real, this.bound.sensitive),
      gone: this.bound.on_read && computed(() => `${this.partner('data.external')}.result.gone`),
    };
  }

  private readResult(): IResolvable {
    const tokens = tokensIn(this.desired);
    return computed((embed) => {
      const real = `${this.partner('data.external')}.result.real`;
      // Appending zero characters of the desired value makes the real value sensitive whenever the desired value is.
      return `jsondecode(${tokens.length > 0 ? `join("", [${real}, substr(jsonencode(${embed(tokens)}), 0, 0)])` : real})`;
    });
  }
}

/** An expression for the attributes that the helper needs. It unmarks `memo`, or Terraform would hide the command's output. */
function attributesOf(resource: string, more = ''): string {
  return `merge(${resource}, {memo = nonsensitive(sensitive(${resource}.memo)), real = null, drift = null${more}})`;
}

export function helperProvisioner(task: Exclude<HelperTask, 'read' | 'skip'>, attributes: (embed: Embed) => string): LocalExecProvisioner {
  const chunks = `{for index, start in range(0, length(job), ${CHUNK}) : "${JOB_VARIABLE}\${index}" => substr(job, start, ${CHUNK})}`;
  const request = (embed: Embed): string => `base64gzip(jsonencode(${attributes(embed)}))`;
  // Terraform parses each expression many times in a run. The request of `confirm` is small, so it skips the long chunking expression.
  const environment = task === 'confirm'
    ? { [`${JOB_VARIABLE}0`]: computed(request) }
    : computed((embed) => `[for job in [${request(embed)}] : ${chunks}][0]`);
  return {
    type: 'local-exec',
    when: task === 'apply' ? undefined : 'destroy',
    interpreter: [HELPER],
    command: task,
    environment,
    quiet: true,
  } as unknown as LocalExecProvisioner;
}
