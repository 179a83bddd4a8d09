import { render } from 'preact';
import { messageOf } from '../../../src/protocol/errors.js';
import { startCaching } from '../shared/stay-current.js';
import { parseOptions } from './options.js';
import { Overlay, Problem } from './overlay.js';
import './overlay.css';

try {
  render(<Overlay options={parseOptions(`${location.search}&${location.hash.slice(1)}`)} />, document.body);
  // With the page in its cache, OBS can start before the server does.
  startCaching();
} catch (error) {
  render(<Problem message={messageOf(error)} />, document.body);
}
