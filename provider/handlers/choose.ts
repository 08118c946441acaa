import { CommandsHandler, Format } from './commands';
import { Handler } from './handler';
import { HttpHandler } from './http/handler';
import { UniverseHandler } from './universe';
import { WorkerHandler } from './worker/handler';
import { Settings } from '../contract/settings';
import { Site } from '../settings/site';

/** The table of handlers. */
export function handlerFor(settings: Settings, site: Site, format: Format): Handler {
  const { handler } = settings;
  if (!handler) return new CommandsHandler(settings, site, format);
  if (handler.http) return new HttpHandler(handler.http, settings, site, format.limit);
  if (handler.protocol === 'universe') return new UniverseHandler(handler, settings, site);
  return new WorkerHandler(handler, settings, site);
}
