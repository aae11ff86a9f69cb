export type Unsubscribe = () => void;

/** A typed event with any number of listeners. */
export class Signal<T = void> {
  // Replaced on change, so that a listener may unsubscribe while the signal is being emitted.
  private listeners: readonly ((event: T) => void)[] = [];

  on(listener: (event: T) => void): Unsubscribe {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  /** Lets a hot path avoid building an event that nobody hears. */
  get observed(): boolean {
    return this.listeners.length > 0;
  }

  emit(event: T): void {
    for (const listener of this.listeners) {
      listener(event);
    }
  }
}

/** A signal whose events are of a few kinds, so that a listener need not hear the frequent ones. */
export class SortedSignal<Kind, T> {
  private readonly signals: ReadonlyMap<Kind, Signal<T>>;

  constructor(kinds: readonly Kind[]) {
    this.signals = new Map(kinds.map((kind) => [kind, new Signal<T>()]));
  }

  on(kinds: readonly Kind[], listener: (event: T) => void): void {
    kinds.forEach((kind) => this.signals.get(kind)?.on(listener));
  }

  emit(kind: Kind, event: T): void {
    this.signals.get(kind)?.emit(event);
  }
}
