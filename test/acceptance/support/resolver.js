/** Resolves the package's name to the copy that global-setup.js installed. */
module.exports = (request, options) => {
  const basedir = /^cdktf-stateful(\/|$)/.test(request) ? process.env.STATEFUL_TEST_INSTALLATION : options.basedir;
  return options.defaultResolver(request, { ...options, basedir });
};
