/*
 * The methods of a handler, by the name of their event. The type `Settings`, the provider's schema and checks, the checks at synth,
 * and the handlers for commands, modules and workers all come from this table. To add a method, add a row here, a prop to
 * `LifecycleCommands` in src/stateful-props.ts, and a method to `HandlerModule` in module.ts.
 */

type Served = 'all' | 'objects' | 'types';

export interface HandlerMethod {
  /** The HCL attribute that holds its command. */
  readonly attribute: string;
  /** The prop that holds its command in the construct library. */
  readonly prop: string;
  /** Its name in a handler module. */
  readonly moduleMethod: string;
  /** A command prints a `value`, writes `outputs` to `$STATEFUL_OUTPUT`, and gives a `boolean` as its exit code. */
  readonly returns: 'value' | 'outputs' | 'boolean' | 'nothing';
  /**
   * It is one of create, read, update and delete, which every worker answers, and whose commands cannot stand beside a handler.
   * Any other method is sent only to a handler that declares it, and a command for it takes the place of the handler's method.
   */
  readonly isBasic: boolean;
  /** The resources that have it: every kind, objects and typed resources, or typed resources alone. */
  readonly servedFor: Served;
  /** It may run when the configuration is gone, so state keeps a copy of its script. */
  readonly runsFromState: boolean;
  /** For the provider's schema. */
  readonly description: string;
}

export const HANDLER_METHODS = {
  create: {
    attribute: 'on_create',
    prop: 'onCreate',
    moduleMethod: 'create',
    returns: 'outputs',
    isBasic: true,
    servedFor: 'all',
    runsFromState: false,
    description: 'Creates the object. Default: `on_update`.',
  },
  read: {
    attribute: 'on_read',
    prop: 'onRead',
    moduleMethod: 'read',
    returns: 'value',
    isBasic: true,
    servedFor: 'all',
    runsFromState: true,
    description: 'Prints the real value, or exits with a gone exit code.',
  },
  update: {
    attribute: 'on_update',
    prop: 'onUpdate',
    moduleMethod: 'update',
    returns: 'outputs',
    isBasic: true,
    servedFor: 'all',
    runsFromState: false,
    description: 'Changes or repairs the object.',
  },
  delete: {
    attribute: 'on_delete',
    prop: 'onDelete',
    moduleMethod: 'delete',
    returns: 'nothing',
    isBasic: true,
    servedFor: 'all',
    runsFromState: true,
    description: 'Deletes the object.',
  },
  ready: {
    attribute: 'is_ready',
    prop: 'isReady',
    moduleMethod: 'isReady',
    returns: 'boolean',
    isBasic: false,
    servedFor: 'all',
    runsFromState: false,
    description: 'Is polled after create and update, until it exits with 0.',
  },
  validate: {
    attribute: 'on_validate',
    prop: 'onValidate',
    moduleMethod: 'validate',
    returns: 'value',
    isBasic: false,
    servedFor: 'objects',
    runsFromState: false,
    description: 'Runs in the plan, and prints nothing or a list of faults, each with a path and a message.',
  },
  normalize: {
    attribute: 'on_normalize',
    prop: 'onNormalize',
    moduleMethod: 'normalize',
    returns: 'value',
    isBasic: false,
    servedFor: 'objects',
    runsFromState: true,
    description: 'Prints the canonical form of the value on standard input. Both sides pass through it before they are compared.',
  },
  upgrade: {
    attribute: 'on_upgrade',
    prop: 'onUpgrade',
    moduleMethod: 'upgrade',
    returns: 'value',
    isBasic: false,
    servedFor: 'types',
    runsFromState: false,
    description: 'Prints the value and outputs from state as the schema\'s x-version has them.',
  },
  list: {
    attribute: 'on_list',
    prop: 'onList',
    moduleMethod: 'list',
    returns: 'value',
    isBasic: false,
    servedFor: 'types',
    runsFromState: false,
    description: 'Prints all objects, each with its ID.',
  },
} as const satisfies Record<string, HandlerMethod>;

export type Event = keyof typeof HANDLER_METHODS;

export type CommandAttribute = typeof HANDLER_METHODS[Event]['attribute'];

export const METHODS = Object.values(HANDLER_METHODS);

/** An object with an entry for each method, under the attribute that holds its command, in the table's order. */
export function mapCommandAttributes<T>(make: (method: typeof HANDLER_METHODS[Event]) => T): Record<CommandAttribute, T> {
  return Object.fromEntries(METHODS.map((method) => [method.attribute, make(method)])) as Record<CommandAttribute, T>;
}

/** Whether this kind of resource has the method. Maps and strings are `classic`. */
export function hasMethod(kind: 'classic' | 'object' | 'typed', { servedFor }: HandlerMethod): boolean {
  return servedFor === 'all' || kind === 'typed' || (kind === 'object' && servedFor === 'objects');
}

/** The methods that a worker can declare in `methods`. */
export const OPTIONAL_EVENTS = (Object.keys(HANDLER_METHODS) as Event[]).filter((event) => !HANDLER_METHODS[event].isBasic);
