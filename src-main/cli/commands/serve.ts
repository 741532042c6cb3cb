import { once } from 'node:events';
import { openBrowser } from '../../browser/open-browser.js';
import { AppServer } from '../../browser/server.js';
import { type Command, EXIT } from '../command.js';
import { say } from '../terminal.js';

export const command: Command = {
  operands: [],
  description:
    'Runs the app in a browser. It listens on this computer only, and its first line is the address to open, which holds a token that is new for each run.',
  flags: {
    port: { value: 'N', help: 'The port to listen on. Default: 0, which picks a free one.' },
    open: { help: 'Open the address in the default browser.' },
  },
  examples: ['serve --open', 'serve --port 8040'],
  stopsItself: true,
  async run(args, signal) {
    const port = args.integer('port', 0, 65_535) ?? 0;
    const server = new AppServer();
    try {
      const address = await server.listen(port);
      process.stdout.write(`${address}\n`);
      say('Open that address in a browser. Ctrl-C stops the server.');
      if (args.has('open')) openBrowser(address);
      if (!signal.aborted) await once(signal, 'abort');
      return EXIT.done;
    } finally {
      server.close();
    }
  },
};
