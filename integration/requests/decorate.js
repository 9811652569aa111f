require('reflect-metadata');

/** Applies decorators as TypeScript would: the class's, and those of each method by its name. */
module.exports = function decorate(type, ofClass, ofMethods = {}) {
  for (const [name, decorators] of Object.entries(ofMethods))
    Reflect.decorate(
      decorators,
      type.prototype,
      name,
      Object.getOwnPropertyDescriptor(type.prototype, name),
    );
  return Reflect.decorate(ofClass, type);
};
