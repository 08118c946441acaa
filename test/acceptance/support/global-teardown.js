const fs = require('node:fs');

module.exports = () => fs.rmSync(process.env.STATEFUL_TEST_INSTALLATION, { recursive: true });
