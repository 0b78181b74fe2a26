export { copyName, inspectNode, openNodeMenu } from '../panels/inspector/node-menu.ts';
