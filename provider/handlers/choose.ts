import { CommandsHandler, Format } from './commands';
import { Handler } from './handler';
import { HttpHandler } from './http/handler';
import { UniverseHandler } from './universe';
import { WorkerHandler } from './worker/handler';
import { Event, Settings } from '../contract/settings';
import { Site } from '../settings/site';

/** The table of handlers. */
export function handlerFor(settings: Settings, site: Site, format: Format): Handler {
  const { handler } = settings;
  if (!handler) return new CommandsHandler(settings, site, format);
  const chosen = servingHandler(handler, settings, site, format);
  return settings.is_ready ? withReadyCommand(chosen, new CommandsHandler(settings, site, format)) : chosen;
}

function servingHandler(handler: NonNullable<Settings['handler']>, settings: Settings, site: Site, format: Format): Handler {
  if (handler.http) return new HttpHandler(handler.http, settings, site, format.limit);
  if (handler.protocol === 'universe') return new UniverseHandler(handler, settings, site);
  return new WorkerHandler(handler, settings, site);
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
