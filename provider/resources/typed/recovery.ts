import { DefinedType } from './definitions';
import { canFindByKey, findByKey, keysIn } from './keys';
import { withSchemaPaths } from './paths';
import { factsOf } from '../../engine/handler-facts';
import { DiagnosticError, fix } from '../../core/diagnostic';
import { startsWithKey } from '../../core/paths';
import { Settings } from '../../settings/settings';
import { Attributes } from '../../protocol/value';
import { RecoverableType } from '../recovery';

export function recoverableType(type: string, { shape }: DefinedType, settingsOf: (attributes: Attributes) => Settings): RecoverableType {
  return {
    type,
    isDefinedType: true,
    settingsOf: (attributes) => withSchemaPaths(shape, settingsOf(attributes)),
    hasKey: (desired) => keysIn(shape, desired).length > 0,
    keySearch(lifecycle, desired) {
      const settings = settingsOf({});
      const { scope, idProperty } = factsOf(settings);
      if (canFindByKey(lifecycle, shape)) return async () => (await findByKey(lifecycle, shape, desired, scope))?.id;
      const isReadable = idProperty === undefined
        || shape.properties.some(({ name, readOnly }) => startsWithKey(idProperty, name) && !readOnly);
      if (!settings.adopt_existing || isReadable) return undefined;
      throw new DiagnosticError(
        `${lifecycle.name}: adoptExisting (adopt_existing) cannot look for the object`,
        [
          'The server chooses its ID, so read cannot find it. Import the object instead.',
          fix('definition', 'To have it found in a list, give the type a listOperation (list_operation), and give the properties that '
          + 'identify an object key: true in overrides.'),
        ],
      );
    },
  };
}
