import { CODE_FACTS, HandlerFacts } from '../handlers/facts';
import { restFacts } from '../rest/facts';
import { Settings } from '../settings/settings';
import { oncePerObject } from '../core/lazy';

const factsOfSpec = oncePerObject(restFacts);

/** What the handler that these settings ask for says about itself. The engine never looks into a handler's own settings. */
export function factsOf({ handler }: Pick<Settings, 'handler'>): HandlerFacts {
  return handler?.http ? factsOfSpec(handler.http) : CODE_FACTS;
}
