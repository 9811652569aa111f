/**
 * Next.js builds `instrumentation.ts` for the edge runtime too, where winston cannot load. There it
 * prints the error itself, and the request's summary has the 500.
 */
export function onRequestError(): void {}
