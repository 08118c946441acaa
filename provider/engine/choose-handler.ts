import { CommandsHandler, Format } from '../handlers/commands';
import { Handler } from '../handlers/handler';
import { HttpHandler } from '../rest/handler';
import { UniverseHandler } from '../handlers/universe';
import { WorkerHandler } from '../handlers/worker/handler';
import { HANDLER_METHODS } from '../settings/method-table';
import { Event, Settings } from '../settings/settings';
import { CommandResolver } from '../handlers/command-resolver';

/** Chooses the handler of one object. */
export type HandlerChoice = (settings: Settings, resolver: CommandResolver, format: Format, definedType?: string) => Handler;

/** The handler that a resource's settings ask for. */
export function handlerFor(settings: Settings, resolver: CommandResolver, format: Format): Handler {
  const { handler } = settings;
  const commands = new CommandsHandler(settings, resolver, format);
  return handler ? withExtraCommands(servingHandler(handler, settings, resolver, format), commands) : commands;
}

function servingHandler(handler: NonNullable<Settings['handler']>, settings: Settings, resolver: CommandResolver, format: Format): Handler {
  if (handler.http) return new HttpHandler(handler.http, settings, resolver, format.limit);
  if (handler.protocol === 'universe') return new UniverseHandler(handler, settings, resolver);
  return new WorkerHandler(handler, settings, resolver);
}

/** A command for an optional method, such as `isReady`, overrides the handler's own method. */
function withExtraCommands(handler: Handler, commands: Handler): Handler {
  const serving = (event: Event): Handler => (!HANDLER_METHODS[event].isBasic && commands.can(event) ? commands : handler);
  return {
    prepare: handler.prepare?.bind(handler),
    createsByUpdate: handler.createsByUpdate?.bind(handler),
    can: (event) => serving(event).can(event),
    retries: (event) => serving(event).retries(event),
    call: (event, request, attempt) => serving(event).call(event, request, attempt),
  };
}
