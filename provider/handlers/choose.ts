import { CommandsHandler, Format } from './commands';
import { Handler } from './handler';
import { HttpHandler } from './http/handler';
import { UniverseHandler } from './universe';
import { WorkerHandler } from './worker/handler';
import { HANDLER_METHODS } from '../core/method-table';
import { Event, Settings } from '../core/settings';
import { CommandResolver } from './command-resolver';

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
