import { OpenApiType } from '../../settings/rest/spec';
import { InnerProperty, isSecret, propertiesWithin, Shape } from '../../schema/shape';

/** What an author should check in a type that loads. `isDescribed` is whether the spec says what read answers. */
export function notesOn({ http, isIdGuess }: OpenApiType, shape: Shape, isDescribed: boolean): string[] {
  const all = propertiesWithin(shape);
  const nameOf = ({ steps }: InnerProperty): string => steps.flatMap((_, at) => {
    const outer = all.find((other) => other.steps.length === at + 1 && other.steps.every((step, index) => step === steps[index]));
    return outer?.attribute ?? [];
  }).join('.');
  const listed = (title: string, properties: readonly InnerProperty[]): string[] =>
    (properties.length > 0 ? [`${title}: ${properties.map(nameOf).join(', ')}.`] : []);
  const unseen = propertiesWithin(shape, ({ readOnly, writeOnly }) => !readOnly && !writeOnly).filter(({ writeOnly }) => writeOnly);
  const secrets = propertiesWithin(shape, (property) => !isSecret(property.shape)).filter((property) => isSecret(property.shape));
  const isBlind = http.read && !http.association && !isDescribed;
  return [
    ...isIdGuess ? [`Its ID is a guess: ${http.id_property ?? 'id'}.`] : [],
    ...isBlind ? ['The spec does not say what read answers, so any input may fail to show drift.'] : [],
    ...http.read ? listed('Inputs that cannot show drift', unseen) : [],
    ...listed('Marked as secret', secrets),
  ];
}
