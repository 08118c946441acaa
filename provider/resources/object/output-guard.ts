import { OBJECT_CODEC, objectName, settingsIn } from './state';
import { SECRET_FIX, withoutAltered } from '../../engine/withheld';
import { OUTCOMES, OutputGuard } from '../output-guard';
import { nearMissError, nearMisses } from '../safety-paths';

/** A withheld output is absent, so Terraform itself stops at each reference to it, and an output that nothing uses stops nothing. */
export const OBJECT_GUARD: OutputGuard = {
  screen(given, before, lifecycle, call) {
    const object = withoutAltered(given, before?.withheld, lifecycle);
    for (const key of object.withheld?.secret ?? []) {
      const secrets = lifecycle.redactions.secretsIn([key, given.outputs[key] ?? null]).join(', ') || 'a secret';
      call.warn(`${lifecycle.name}: the output ${key} is withheld`, `It contains the value of ${secrets}, which must stay out of state. `
      + `Any reference to this output fails. ${SECRET_FIX} If only create reports it, then apply with -replace.`);
    }
    return object;
  },

  check(state, step, call) {
    const settings = settingsIn(state);
    const { outputs, applied } = OBJECT_CODEC.decode(state);
    const [miss] = settings.sensitive ? [] : nearMisses(settings.sensitive_outputs, [outputs, applied]);
    if (miss) call.fail(nearMissError(objectName(settings), 'sensitive_outputs', miss, OUTCOMES[step]));
  },
};
