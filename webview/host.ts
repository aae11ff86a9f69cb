/** The panel's line to the extension. */
import { useEffect, useState } from 'preact/hooks';
import type { HostMessage, InspectQuery, PanelMessage } from '../runtime/protocol/panel';

const vscode = acquireVsCodeApi();

export function post(message: PanelMessage): void {
  vscode.postMessage(message);
}

/** Returns the function that stops listening. */
export function listen(listener: (message: HostMessage) => void): () => void {
  const receive = (event: MessageEvent<HostMessage>): void => listener(event.data);
  window.addEventListener('message', receive);
  return () => window.removeEventListener('message', receive);
}

/** Says which parts of the machine the tab on screen shows. */
export function useWatch(query: InspectQuery): void {
  useEffect(() => post({ type: 'watch', query }), [JSON.stringify(query)]);
}

/** Like `useState`, but the value outlives the page, which VS Code discards while it is hidden. */
export function useSaved<T>(key: string, initial: T): [T, (value: T) => void] {
  const [value, setValue] = useState(() => (vscode.getState()?.[key] ?? initial) as T);
  const save = (next: T): void => {
    vscode.setState({ ...vscode.getState(), [key]: next });
    setValue(next);
  };
  return [value, save];
}
