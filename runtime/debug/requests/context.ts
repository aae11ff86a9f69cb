import type { Signal } from '../../support/signal';
import type { BreakpointTable } from '../breakpoints/table';
import type { Client } from '../client';
import type { Connection } from '../connection';
import type { Session } from '../session';

/** What the handlers of requests have to work with. */
export interface Context {
  readonly connection: Connection;
  readonly client: Client;
  readonly breakpoints: BreakpointTable;
  /** Undefined before the launch. */
  readonly current: Session | undefined;
  /** The same, for requests that need a firmware: it throws a UserError before the launch. */
  readonly session: Session;
  /** A firmware was loaded, by a launch or a restart. */
  readonly loaded: Signal;
}
