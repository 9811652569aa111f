import { loadOrder } from '../../orders';

export default async function Order({ params }) {
  const { total } = await loadOrder((await params).id);
  return <p>Total: {total}</p>;
}
