/*
 * Terraform's JSON syntax does not show what is a block, a reference or literal text. Terraform knows that from its own language, which
 * this file describes, and from the providers' schemas.
 */

/** How Terraform reads one kind of block. Any other argument is an expression, in which each string is a template. */
export interface Syntax {
  readonly labels?: number;
  readonly blocks?: Readonly<Record<string, Syntax>>;
  /** Arguments whose strings are references, keywords or types, which HCL writes without quotes. */
  readonly bare?: readonly string[];
  /** Arguments whose strings are not templates. */
  readonly literal?: readonly string[] | 'all';
  /** Its arguments are the user's own names, so `dynamic` is not special. */
  readonly hasFreeNames?: boolean;
  /** Any object in it that `blocks` does not list is a block that we do not know how to write. */
  readonly isClosed?: boolean;
}

const CONDITIONS = { precondition: {}, postcondition: {} };

const LIFECYCLE: Syntax = {
  bare: ['ignore_changes', 'replace_triggered_by'],
  blocks: { ...CONDITIONS, action_trigger: { bare: ['events', 'actions'] } },
};

const DATA: Syntax = { labels: 2, bare: ['provider', 'depends_on'], blocks: { lifecycle: LIFECYCLE } };

const RESOURCE_BLOCKS = {
  lifecycle: LIFECYCLE,
  connection: {},
  provisioner: { labels: 1, bare: ['when', 'on_failure'], blocks: { connection: {} } },
};

const SETTINGS: Syntax = { literal: 'all' };

/** In the order in which the file has them. */
export const CONFIGURATION: Syntax = {
  isClosed: true,
  blocks: {
    terraform: {
      isClosed: true,
      literal: 'all',
      bare: ['experiments'],
      blocks: {
        required_providers: SETTINGS,
        backend: { ...SETTINGS, labels: 1, blocks: { workspaces: SETTINGS, exec: SETTINGS } },
        cloud: { ...SETTINGS, blocks: { workspaces: SETTINGS } },
        provider_meta: { ...SETTINGS, labels: 1 },
      },
    },
    provider: { labels: 1 },
    variable: { labels: 1, bare: ['type'], literal: ['default', 'description'], blocks: { validation: {} } },
    locals: { hasFreeNames: true },
    module: { labels: 1, hasFreeNames: true, bare: ['providers', 'depends_on'], literal: ['source', 'version'] },
    ephemeral: DATA,
    data: DATA,
    resource: { ...DATA, blocks: RESOURCE_BLOCKS },
    action: { labels: 2, bare: ['provider'], blocks: { config: {} } },
    moved: { bare: ['from', 'to'] },
    import: { bare: ['to', 'provider'] },
    removed: { bare: ['from'], blocks: RESOURCE_BLOCKS },
    check: { labels: 1, blocks: { data: DATA, assert: {} } },
    output: { labels: 1, bare: ['depends_on'], literal: ['description'], blocks: CONDITIONS },
  },
};
