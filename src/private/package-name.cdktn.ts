/** Takes the place of package-name.ts in cdktn-stateful. */
export const PACKAGE_NAME = 'cdktn-stateful';
