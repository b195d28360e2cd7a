// `#peers` for Node.js. Importing these CommonJS packages from an ES module would make Node.js scan
// their source for export names, which takes longer than loading all of fieldtag.
require('reflect-metadata');

exports.loadTransformer = () => ({
  Exclude: require('class-transformer').Exclude,
  registries: [require('class-transformer/cjs/storage.js').defaultMetadataStorage],
});
