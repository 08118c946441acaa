import { Arguments, readHandler } from './arguments';
import { Subject } from './subject';
import { writeJson } from '../../core/json-write';
import { openLifecycle } from '../../engine/open';
import { Sensitivity } from '../../engine/sensitivity';
import { closeWorkers } from '../../handlers/worker/pool';
import { Scratch } from '../../process/scratch';

/** A module, a worker or commands. */
export function handlerSubject(given: Arguments, scratch: Scratch): Subject {
  const { settings, kind, sample } = readHandler(given, scratch);
  // The samples come from the command line, so messages may quote them.
  const target = { settings, kind, sensitivity: new Sensitivity(settings, kind, true), typeName: 'The handler' };
  return {
    object: writeJson(sample.desired).slice(0, 200),
    sample,
    open: (signal) => openLifecycle(target, { signal, log: () => undefined }).prepare(),
    close: closeWorkers,
  };
}
