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
