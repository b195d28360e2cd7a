import { loadConfig } from 'fieldtag/config';
import { Order } from '../shapes/order.js';

// Run by `yaml.ts`. Prints how many items the file has, and the seconds of CPU time they took.
const start = process.cpuUsage();
const { items } = loadConfig(Order, { files: process.argv.slice(2) });
const { user, system } = process.cpuUsage(start);
console.log(`${items.length} ${(user + system) / 1e6}`);
