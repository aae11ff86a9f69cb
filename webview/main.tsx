import '@vscode/codicons/dist/codicon.css';
import './base.css';
import './widgets/widgets.css';
import { render } from 'preact';
import { App } from './app';

render(<App />, document.body);
