// Built into a file of its own (scripts/bundles.mjs): it is half of the command line's code, and only `serve` runs it.
export { toNodeHandler } from '@modelcontextprotocol/node';
export { createMcpHandler, McpServer } from '@modelcontextprotocol/server';
