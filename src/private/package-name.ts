/**
 * The name of this package and of its CLI, for messages. cdktn-stateful is built with package-name.cdktn.ts in place of this file.
 * It cannot be derived from `FRAMEWORK`, because this package also runs on a cdktn that is installed under the name cdktf.
 */
export const PACKAGE_NAME = 'cdktf-stateful';
