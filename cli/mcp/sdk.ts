// Built into a file of its own (scripts/build.mjs): it is half of the command line's code, and only `serve` runs it.
export { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
export { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
