import { DefinedType } from './definitions';
import { canFindByKey, findByKey, keysIn } from './keys';
import { withSchemaPaths } from './paths';
import { DiagnosticError } from '../../core/diagnostic';
import { parametersIn } from '../../settings/rest/spec';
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
      const { adopt_existing: adopts, handler: { http } = {} } = settingsOf({});
      const parameters = [http?.read, http?.list].flatMap((operation) => operation?.parameters ?? []).flatMap((it) => it.property ?? []);
      const scope = [...http?.parents ?? [], ...parametersIn(http?.list?.path ?? ''), ...parameters];
      if (canFindByKey(lifecycle, shape)) return async () => (await findByKey(lifecycle, shape, desired, scope))?.id;
      const idProperty = http?.id_property ?? 'id';
      if (!adopts || !http || shape.properties.some(({ name, readOnly }) => name === idProperty && !readOnly)) return undefined;
      throw new DiagnosticError(
        `${lifecycle.name}: adoptExisting (adopt_existing) cannot look for the object`,
        'The server chooses its ID, so read cannot find it. Import the object instead. To have it found in a list, give the type a '
        + 'listOperation (list_operation), and give the properties that identify an object key: true in overrides.',
      );
    },
  };
}
