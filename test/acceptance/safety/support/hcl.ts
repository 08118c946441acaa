import * as path from 'node:path';
import { eventsOf, isTyped, Member, moduleOf, schemaOf, typeOf, valueOf } from './members';

/** A member as a block of plain HCL. `directory` holds its programs. A value such as `${var.name}` is evaluated. */
export function blockOf(member: Member, directory: string): string {
  const { name, label = name, ignoreChanges = [], createBeforeDestroy = false, after } = member;
  const lines = Object.entries(argumentsOf(member, directory))
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  return `resource "${typeOf(member)}" "${label}" {
    ${lines.join('\n')}
    depends_on = [${after ?? ''}]
    lifecycle {
      ignore_changes = ${ignoreChanges === 'all' ? 'all' : `[${ignoreChanges}]`}
      ${createBeforeDestroy ? 'create_before_destroy = true' : ''}
    }
  }\n`;
}

/** The content of `stateful.types.json`. */
export function definitionsOf(typed: Member[], directory: string): string {
  const definition = (member: Member) => (member.baseUrl
    ? { openapi: { spec_file: path.join(directory, 'api.json'), path: '/things', base_url: member.baseUrl } }
    : { schema: schemaOf(member), ...settingsOf(member, directory) });
  return JSON.stringify({ types: Object.fromEntries(typed.map((member) => [member.name, definition(member)])) });
}

function argumentsOf(member: Member, directory: string): object {
  const value = valueOf(member);
  if (isTyped(member)) return value;
  if (member.kind === 'universe') {
    return { executor: 'sh', script: path.join(directory, 'universe.sh'), id_key: 'id', config: JSON.stringify(value) };
  }
  const desired = member.kind === 'hcl_string' ? JSON.stringify(value) : value;
  return { desired, replace_on: member.replaceOn, ...settingsOf(member, directory) };
}

function settingsOf(member: Member, directory: string): object {
  const { kind, environment, secrets, workingDirectory, ignoreDrift, more } = member;
  const command = (event: string) => {
    const program = member.program?.(event) ?? {};
    // Only a block is a template. A definition is plain JSON.
    if (program.shell && !isTyped(member)) return { ...program, shell: program.shell.replace(/[$%](?=\{)/g, '$&$&') };
    return program.shell || program.exec ? program : { script: path.join(directory, 'object.sh'), ...program };
  };
  const code = kind.endsWith('module')
    ? { handler: { module: path.join(directory, moduleOf(member)) } }
    : Object.fromEntries(eventsOf(member).map((event) => [`on_${event}`, command(event)]));
  return {
    ...code,
    environment,
    secrets: secrets && Object.fromEntries(Object.entries(secrets).map(([variable, source]) => [variable, { environment: source }])),
    working_directory: workingDirectory && path.join(directory, workingDirectory),
    ignore_drift: ignoreDrift,
    ...more,
  };
}
