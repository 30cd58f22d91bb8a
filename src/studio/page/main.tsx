import { render } from 'preact';
import { adoptTokenOfUrl } from './api/client';
import { App } from './shell/app';

adoptTokenOfUrl();
render(<App />, document.body);
