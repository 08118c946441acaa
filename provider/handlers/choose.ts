import { CommandsHandler, Format } from './commands';
import { Handler } from './handler';
import { HttpHandler } from './http/handler';
import { UniverseHandler } from './universe';
import { WorkerHandler } from './worker/handler';
import { Event, Settings } from '../core/settings';
import { CommandResolver } from './command-resolver';

/** The table of handlers. */
export function handlerFor(settings: Settings, resolver: CommandResolver, format: Format): Handler {
  const { handler } = settings;
  if (!handler) return new CommandsHandler(settings, resolver, format);
  const chosen = servingHandler(handler, settings, resolver, format);
  return settings.is_ready ? withReadyCommand(chosen, new CommandsHandler(settings, resolver, format)) : chosen;
}

function servingHandler(handler: NonNullable<Settings['handler']>, settings: Settings, resolver: CommandResolver, format: Format): Handler {
  if (handler.http) return new HttpHandler(handler.http, settings, resolver, format.limit);
  if (handler.protocol === 'universe') return new UniverseHandler(handler, settings, resolver);
  return new WorkerHandler(handler, settings, resolver);
}

/** The command takes the place of any check that the handler has. */
function withReadyCommand(handler: Handler, commands: Handler): Handler {
  const serving = (event: Event): Handler => (event === 'ready' ? commands : handler);
  return {
    prepare: handler.prepare?.bind(handler),
    can: (event) => serving(event).can(event),
    retries: (event) => serving(event).retries(event),
    call: (event, request, attempt) => serving(event).call(event, request, attempt),
  };
}
