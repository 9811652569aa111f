import { loadOrder } from '../../../orders';

export async function GET(_request, { params }) {
  return Response.json(await loadOrder((await params).id));
}
