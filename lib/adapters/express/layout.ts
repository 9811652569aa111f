// Express swaps the prototypes of `req` and `res`. Before Node 24, V8 then copies an object's whole
// layout for each property that is added to it, and our hooks add about a dozen. Deleting a property
// turns the object into a dictionary, where adding is cheap.

const COPIES_LAYOUTS = parseInt(process.versions.v8) < 13;

function makeDictionary(target: object, name: string): void {
  const descriptor = Object.getOwnPropertyDescriptor(target, name);
  if (descriptor && Reflect.deleteProperty(target, name))
    Object.defineProperty(target, name, descriptor);
}

/** Makes it cheap to add properties to Express's request and response. Neither looks different. */
export function prepareForHooks(req: object, res: object): void {
  if (!COPIES_LAYOUTS) return;
  makeDictionary(req, 'res');
  makeDictionary(res, 'req');
}
