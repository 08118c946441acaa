const { transformSync } = require('esbuild');

/** A jest transformer for a package that is published only as an ES module. */
exports.process = (source) => transformSync(source, { format: 'cjs' });
