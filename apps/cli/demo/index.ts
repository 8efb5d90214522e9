import { Command } from 'commander';

export function demoCommand(): Command {
  return new Command('demo')
    .description('run the server with sample hotels on simulated gateways; nothing is kept')
    .action(async () => (await import('./run-demo.js')).runDemo());
}
