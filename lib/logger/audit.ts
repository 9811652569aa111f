/**
 * The audit events and their fields. Augment it to add your own.
 *
 * @example
 * declare module 'winston-scope' {
 *   interface AuditEvents {
 *     'invoice.refund': { actor: string; invoice_id: string };
 *   }
 * }
 */
export interface AuditEvents {
  /** Someone tried to log in. */
  'auth.login': Actor & Attempt & Reason;
  /** Someone logged out. */
  'auth.logout': Actor;
  /** Someone was allowed an action. */
  'access.granted': Access;
  /** Someone was refused an action. */
  'access.denied': Access & Reason;
  /** Something was created. */
  'resource.created': Change;
  /** Something was changed. */
  'resource.updated': Update;
  /** Something was deleted. */
  'resource.deleted': Change;
}

interface Actor {
  /** Who did it, such as a user's ID. */
  actor: string;
}

interface Attempt {
  /** Whether the attempt worked. */
  outcome: 'success' | 'failure';
}

interface Reason {
  /** Why it was refused. */
  reason?: string | undefined;
}

interface Access extends Actor {
  /** What the actor asked to do, such as `read`. */
  action: string;
  /** What the actor asked to do it to. */
  resource: string;
}

interface Change extends Actor {
  /** The kind of thing that changed, such as `invoice`. */
  resource: string;
  /** The ID of the thing that changed. */
  resource_id?: string | number | undefined;
}

interface Update extends Change {
  /** The values that changed. */
  changes?: object | undefined;
}
