import { TerraformOutput, TerraformResource } from 'cdktf';
import { Command, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import type { Workspace } from 'cdktf-stateful/testing';
import { workspace } from '../support';
import { expectRan, flat } from '../support/objects';

/** The object is `NAME.json`. Create and update report `NAME.report`; `NAME.fail-EVENT` makes an event fail after its work. */
const SCRIPT = `#!/bin/sh
if [ "$STATEFUL_EVENT" = read ]; then
  if [ -f "$NAME.fail-read" ]; then echo 'connection refused' >&2; exit 1; fi
  [ -f "$NAME.json" ] && [ "$STATEFUL_ID" != missing ] || exit 44
  exec cat "$NAME.json"
fi
echo "$STATEFUL_EVENT $NAME" >> events
if [ "$STATEFUL_EVENT" = delete ]; then cat > "$NAME.deleted"; exec rm "$NAME.json"; fi
cat > "$NAME.json"
[ ! -f "$NAME.report" ] || cp "$NAME.report" "$STATEFUL_OUTPUT"
[ ! -f "$NAME.fail-$STATEFUL_EVENT" ]
`;

export function world(terraform?: string, files = {}): Workspace {
  return workspace({ terraform, files: { 'object.sh': SCRIPT, ...files } });
}

export function synth(space: Workspace, define: (stack, provider: StatefulProvider) => unknown = () => undefined) {
  return space.synth((stack) => define(stack, new StatefulProvider(stack, 'stateful')));
}

export function object(stack, name: string, desired: unknown, props = {}): StatefulObject {
  const run = Command.script('object.sh');
  const commands = { onCreate: run, onRead: run, onUpdate: run, onDelete: run };
  return new StatefulObject(stack, name, { desired, environment: { NAME: name }, ...commands, ...props });
}

/** The same in plain HCL. */
export function block(name: string, desired: string, more = ''): string {
  return `resource "stateful_object" "${name}" {
    desired     = ${desired}
    environment = { NAME = "${name}" }
    ${['create', 'read', 'update', 'delete'].map((event) => `on_${event} = { script = "object.sh" }`).join('\n')}
    ${more}
  }\n`;
}

export function outputs(stack, values: Record<string, unknown>, sensitive = false): void {
  Object.entries(values).forEach(([name, value]) =>
    new TerraformOutput(stack, `output-${name}`, { value, sensitive }).overrideLogicalId(name),
  );
}

export function terraformData(stack, name: string, input: unknown): TerraformResource {
  const resource = new TerraformResource(stack, name, { terraformResourceType: 'terraform_data' });
  resource.addOverride('input', input);
  return resource;
}

/** Applies, checks that exactly these changes ran, in any order, and gives the output. */
export async function applies(space: Workspace, events: string[], args: string[] = []): Promise<string> {
  const { output } = await space.apply(args);
  expectRan(space, ...events);
  return flat(output);
}

export async function plansNothing(space: Workspace, args: string[] = []): Promise<void> {
  const { exitCode, output } = await space.run(['plan', '-no-color', '-input=false', '-detailed-exitcode', ...args]);
  if (exitCode !== 0) throw new Error(`The plan is not empty:\n${output.slice(0, 6000)}`);
}
