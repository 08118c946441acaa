// Breaks at a line of provider.ts, counted from 0, and prints `desired.name` there. As an editor does, it looks the line up in the
// script's source map.
import { once } from 'node:events';
import { SourceMap } from 'node:module';

const [url, line] = process.argv.slice(2);
const socket = new WebSocket(url);
await once(socket, 'open');
const replies = [];
const send = (method, params) => new Promise((resolve) => socket.send(JSON.stringify({ id: replies.push(resolve), method, params })));

socket.addEventListener('message', async ({ data }) => {
  const { id, result, method, params } = JSON.parse(data);
  replies[id - 1]?.(result);
  if (method === 'Debugger.paused') {
    const { callFrameId } = params.callFrames[0];
    console.log((await send('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'desired.name' })).result.value);
    await send('Debugger.resume');
  } else if (method === 'Debugger.scriptParsed' && params.url.endsWith('definition.js')) {
    const payload = JSON.parse(Buffer.from(params.sourceMapURL.split(',')[1], 'base64').toString());
    const map = new SourceMap(payload);
    const lineNumber = payload.mappings.split(';').findIndex((_, index) => {
      const { originalSource, originalLine } = map.findEntry(index, 1000);
      return originalSource === 'provider.ts' && originalLine === Number(line);
    });
    await send('Debugger.setBreakpointByUrl', { url: params.url, lineNumber });
  }
});
await send('Debugger.enable');
console.log('attached');
