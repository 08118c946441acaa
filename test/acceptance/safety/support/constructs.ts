import { TerraformStack } from 'cdktf';
import {
  Command, Handler, ResourceType, Secret, StatefulMap, StatefulObject, StatefulResource, StatefulString,
} from 'cdktf-stateful';
import { addressOf, eventsOf, isTyped, Member, moduleOf, schemaOf, valueOf } from './members';

export function addConstruct(stack: TerraformStack, member: Member): void {
  const { kind, name, label = name, environment, workingDirectory, ssh, ignoreDrift, ignoreChanges, createBeforeDestroy } = member;
  const secrets = member.secrets
    && Object.fromEntries(Object.entries(member.secrets).map(([variable, source]) => [variable, Secret.fromEnvironment(source)]));
  const options = { environment, secrets, workingDirectory, ssh, ignoreDrift };
  const meta = { lifecycle: ignoreChanges || createBeforeDestroy ? { ignoreChanges, createBeforeDestroy } : undefined, ...member.more };
  const desired = valueOf(member);
  const props = { ...options, ...meta, replaceOn: member.replaceOn };

  if (isTyped(member)) {
    const resourceType = member.baseUrl
      ? ResourceType.fromOpenApi(stack, `${name}-type`, { typeName: name, specFile: 'api.json', path: '/things', baseUrl: member.baseUrl })
      : new ResourceType(stack, `${name}-type`, { typeName: name, schema: schemaOf(member), handler: handlerOf(member), ...options });
    new StatefulResource(stack, label, { resourceType, desired, ...meta });
  } else if (kind === 'map') {
    new StatefulMap(stack, label, { ...props, ...commandsOf(member), desired });
  } else if (kind === 'string') {
    new StatefulString(stack, label, { ...props, ...commandsOf(member), desired: JSON.stringify(desired) });
  } else {
    new StatefulObject(stack, label, { ...props, handler: handlerOf(member), desired });
  }
  if (member.after) stack.addOverride(`resource.${addressOf(member)}.depends_on`, [member.after]);
}

function handlerOf(member: Member): Handler {
  const { kind, file = 'worker.mjs', program } = member;
  if (kind.endsWith('module')) return Handler.fromModule(moduleOf(member));
  if (kind === 'worker') return Handler.fromWorker(Command.script(file, { args: program?.('create').args }));
  if (kind === 'script') return Handler.fromUniverseScript(Command.script('universe.sh'), { idKey: 'id' });
  return Handler.fromCommands(commandsOf(member));
}

function commandsOf(member: Member): Record<string, Command> {
  const command = (event: string): Command => {
    const { shell, exec, args, environment } = member.program?.(event) ?? {};
    if (shell) return Command.shell(shell, { environment });
    return exec ? Command.exec(exec, { environment }) : Command.script('object.sh', { args, environment });
  };
  return Object.fromEntries(eventsOf(member).map((event) => [`on${event[0].toUpperCase()}${event.slice(1)}`, command(event)]));
}
