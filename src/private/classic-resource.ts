import { IResolvable, LocalExecProvisioner, TerraformResource, Token } from 'cdktf';
import { Construct } from 'constructs';
import { manifestEntry } from './manifest';
import { addressOf, anySensitive, asWritten, maybeSensitive, refuseHcl } from './settings';
import { StackFiles } from './stack-files';
import { computed, isToken, literals, tokensIn } from './values';
import { writeLocation } from '../../provider/core/construct-location';
import { MAX_CLASSIC_VALUE_BYTES } from '../../provider/core/limits';
import { ManifestEntry } from '../../provider/core/manifest';
import { Settings } from '../../provider/core/settings';
import { ClassicType, HELPER_PATH, HelperTask, JOB_VARIABLE } from '../../provider/core/wiring';
import { StatefulProvider } from '../provider';
import { StatefulProps } from '../stateful-props';

export const HELPER = `\${path.root}/${HELPER_PATH}`;

const CHUNK = 100_000;

export interface ClassicValue {
  readonly type: ClassicType;
  readonly desired: unknown;
  readonly real?: unknown;
}

/** The `stateful_map` or `stateful_string` at the centre of the classic wiring. */
export class ClassicResource extends TerraformResource {
  /** The addresses that the construct is moved from. */
  public readonly movedFrom: string[] = [];
  /** The other parts that are in state, and so move with this one. */
  public readonly companionTypes: string[] = [];

  public constructor(
    private readonly owner: Construct,
    private readonly value: ClassicValue,
    private readonly bound: Settings,
    props: StatefulProps,
  ) {
    const { dependsOn, count, forEach, lifecycle, provider, connection, provisioners = [] } = props;
    // Logical IDs leave out `Default`, so the resource is named after the construct.
    super(owner, 'Default', { terraformResourceType: value.type, dependsOn, count, forEach, lifecycle, provider });
    const all = [
      ...(bound.on_create ?? bound.on_update ? [helperProvisioner('apply', () => attributesOf('self'))] : []),
      // Beside a destroy provisioner, Terraform lets a connection on the resource refer to nothing but `self`.
      ...provisioners.map((own) => (connection && own.type !== 'local-exec' ? { connection, ...own } : own)),
      ...(bound.on_delete ? [helperProvisioner('delete', () => attributesOf('self'))] : []),
    ];
    // Terraform refuses an empty list of provisioners.
    this.provisioners = all.length > 0 ? all : undefined;
    StackFiles.of(this).addToManifest(this, () => this.manifestEntry);
    StackFiles.of(this).countCopies(this, bound, MAX_CLASSIC_VALUE_BYTES);
  }

  /** The helper cannot reach the provider's configuration, so that one's environment is made part of these. */
  public get settings(): Settings {
    const shared = StatefulProvider._of(this, this.provider)?.environment;
    const own = this.bound.environment;
    const merged = isToken(shared) || isToken(own)
      ? Token.asStringMap(computed((embed) => `merge(${embed(shared ?? {})}, ${embed(own ?? {})})`))
      : { ...shared, ...own };
    return { ...this.bound, environment: shared ? merged : own, construct: writeLocation(this.owner.node.path, addressOf(this)) };
  }

  public get manifestEntry(): ManifestEntry {
    return manifestEntry(this, this.settings, this.value.desired, this.movedFrom);
  }

  /** The instance of another part that belongs with the instance being evaluated. */
  public partner(type: string): string {
    const key = this.forEach ? '[each.key]' : this.count === undefined ? '' : '[count.index]';
    return `${type}.${this.friendlyUniqueId}${key}`;
  }

  /** `sensitive`, which is also on when Terraform holds a token in the value to be sensitive. */
  public get sensitivity(): IResolvable | boolean | undefined {
    const tokens = tokensIn([this.value.desired, this.value.real]);
    return this.bound.sensitive ?? (tokens.length > 0 ? computed((embed) => anySensitive(embed(tokens))) : undefined);
  }

  public toTerraform(): unknown {
    const moved = this.movedFrom.flatMap((from) => [this.terraformResourceType, ...this.companionTypes].map((type) => ({
      from: from.replace(new RegExp(`(?<=^|\\.)${this.terraformResourceType}\\.`), `${type}.`),
      to: addressOf(this).replace(this.terraformResourceType, type),
    })));
    const fragment = super.toTerraform() as { moved?: unknown[] };
    return moved.length > 0 ? { ...fragment, moved: [...fragment.moved ?? [], ...moved] } : fragment;
  }

  public toHclTerraform(): never {
    return refuseHcl(this.owner.node.path);
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    return {
      ...literals(asWritten(this.settings)),
      sensitive: this.sensitivity,
      desired: maybeSensitive(this.value.desired, this.bound.sensitive),
      real: maybeSensitive(this.bound.on_read ? this.readResult() : this.value.real, this.bound.sensitive),
      gone: this.bound.on_read && computed(() => `${this.partner('data.external')}.result.gone`),
    };
  }

  private readResult(): IResolvable {
    const tokens = tokensIn(this.value.desired);
    return computed((embed) => {
      const real = `${this.partner('data.external')}.result.real`;
      // Joining an empty part of the desired value makes the real one sensitive whenever that is.
      return `jsondecode(${tokens.length > 0 ? `join("", [${real}, substr(jsonencode(${embed(tokens)}), 0, 0)])` : real})`;
    });
  }
}

/** A resource's attributes for the helper. `memo` is always sensitive, which would have Terraform hide the live output. */
export function attributesOf(resource: string): string {
  return `merge(${resource}, {memo = nonsensitive(sensitive(${resource}.memo)), real = null, drift = null})`;
}

export function helperProvisioner(task: Exclude<HelperTask, 'read'>, attributes: () => string): LocalExecProvisioner {
  const chunks = `{for index, start in range(0, length(job), ${CHUNK}) : "${JOB_VARIABLE}\${index}" => substr(job, start, ${CHUNK})}`;
  const job = (): string => `base64gzip(jsonencode(${attributes()}))`;
  // Terraform parses each expression many times in a run, so the few bytes of a trigger are spared the long one.
  const environment = task === 'confirm'
    ? { [`${JOB_VARIABLE}0`]: computed(job) }
    : computed(() => `[for job in [${job()}] : ${chunks}][0]`);
  return {
    type: 'local-exec',
    when: task === 'apply' ? undefined : 'destroy',
    interpreter: [HELPER],
    command: task,
    environment,
    quiet: true,
  } as unknown as LocalExecProvisioner;
}
