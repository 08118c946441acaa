/** Whom servers run as when the tests run as root: PostgreSQL refuses root, and sshd would need a user and a directory on the machine. */
export const ACCOUNT = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
