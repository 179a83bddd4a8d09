import { render } from 'preact';
import { App } from './app.js';
import '../shared/base.css';
import '../shared/message.css';
import './styles/page.css';
import './styles/parts.css';
import './styles/sections.css';

render(<App />, document.getElementById('app') ?? document.body);
