import { render } from 'preact';
import { startCaching } from '../shared/stay-current.js';
import { App } from './app.js';
import { followColorScheme } from './use-backdrop.js';
import '../shared/base.css';
import '../shared/message.css';
import '../shared/transport.css';
import './styles/backdrop.css';
import './styles/screen.css';
import './styles/sleeve.css';
import './styles/track.css';
import './styles/controls.css';
import './styles/sheet.css';
import './styles/rows.css';
import './styles/landscape.css';
import './styles/compact.css';

render(<App />, document.getElementById('app') ?? document.body);
followColorScheme();
startCaching();
// iOS shows `:active` only on a page that listens for touches.
document.addEventListener('touchstart', () => {}, { passive: true });
