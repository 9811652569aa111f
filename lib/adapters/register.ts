// For `node --import winston-scope/register app.js`, or `--require`.
import { instrumentServers } from './http';

instrumentServers();
