import type { IpcInfo, IpcKind } from '../protocol/kernel';
import type { Guest } from './guest';
import type { ObjectClass, Objects } from './objects';

interface IpcClass {
  kind: IpcKind;
  objectClass: ObjectClass;
  struct: string;
  /** The fields behind `IpcInfo.value` and `IpcInfo.capacity`. */
  value: string;
  capacity?: string;
}

// prettier-ignore
const IPC_CLASSES: readonly IpcClass[] = [
  { kind: 'semaphore', objectClass: 'Semaphore', struct: 'rt_semaphore', value: 'value' },
  { kind: 'mutex', objectClass: 'Mutex', struct: 'rt_mutex', value: 'hold' },
  { kind: 'event', objectClass: 'Event', struct: 'rt_event', value: 'set' },
  { kind: 'mailbox', objectClass: 'MailBox', struct: 'rt_mailbox', value: 'entry', capacity: 'size' },
  { kind: 'message queue', objectClass: 'MessageQueue', struct: 'rt_messagequeue', value: 'entry', capacity: 'max_msgs' },
  { kind: 'memory pool', objectClass: 'MemPool', struct: 'rt_mempool', value: 'block_free_count', capacity: 'block_total_count' },
];

const WAITER_LISTS = ['suspend_thread', 'suspend_sender_thread'];

/** Where in `struct rt_thread` lies the node that joins ready and waiting lists. */
export function listNodeOffset(guest: Guest): number {
  const thread = guest.struct('rt_thread');
  return thread.offsetOf(thread.has('tlist') ? 'tlist' : 'thread_list_node');
}

/** Semaphores, mutexes, events, mailboxes, message queues and memory pools. */
export class IpcObjects {
  constructor(
    private readonly guest: Guest,
    private readonly objects: Objects,
  ) {}

  list(): IpcInfo[] {
    return this.read().map(({ info }) => info);
  }

  /** The object that each waiting thread waits on, by the thread's address. */
  awaited(): Map<number, IpcInfo> {
    const pairs = this.read().flatMap(({ info, waiting }) =>
      waiting.map((thread) => [thread, info] as const),
    );
    return new Map(pairs);
  }

  private read(): { info: IpcInfo; waiting: number[] }[] {
    return IPC_CLASSES.flatMap((ipcClass) =>
      this.objects.list(ipcClass.objectClass).map((address) => {
        const waiting = this.waitingThreads(ipcClass, address);
        return { info: this.describe(ipcClass, address, waiting), waiting };
      }),
    );
  }

  private describe(ipcClass: IpcClass, address: number, waiting: number[]): IpcInfo {
    const { kind, struct, value, capacity } = ipcClass;
    const layout = this.guest.struct(struct);
    const owner = layout.read(address, 'owner');
    return {
      kind,
      name: this.objects.nameOf(address),
      address,
      value: layout.read(address, value),
      capacity: capacity === undefined ? undefined : layout.read(address, capacity),
      owner: owner === 0 ? undefined : this.objects.nameOf(owner),
      waiters: waiting.map((thread) => this.objects.nameOf(thread)),
    };
  }

  private waitingThreads({ struct }: IpcClass, address: number): number[] {
    const layout = this.guest.struct(struct);
    const offset = listNodeOffset(this.guest);
    return WAITER_LISTS.filter((list) => layout.has(list))
      .flatMap((list) => this.guest.walk(address + layout.offsetOf(list)).nodes)
      .map((node) => node - offset);
  }
}
