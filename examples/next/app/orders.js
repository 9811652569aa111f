import { bind, log } from 'winston-scope';

export async function loadOrder(id) {
  bind({ order_id: id });
  log.info('loading order');
  if (id === '0') throw new Error('no such order');
  return { id, total: 21 };
}
