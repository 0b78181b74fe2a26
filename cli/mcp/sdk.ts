// Built into a file of its own (scripts/bundles.mjs): it is half of the command line's code, and only MCP needs it.
export { toNodeHandler } from '@modelcontextprotocol/node';
export { createMcpHandler, McpServer } from '@modelcontextprotocol/server';
export { serveStdio } from '@modelcontextprotocol/server/stdio';
