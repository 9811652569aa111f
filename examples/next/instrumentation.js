export { onRequestError } from 'winston-scope/next';

export async function register() {
  // This file is also built for the edge runtime, where winston cannot load.
  if (process.env.NEXT_RUNTIME === 'nodejs') {
    const { configure } = await import('winston-scope');
    configure({ service: 'shop' });
  }
}
