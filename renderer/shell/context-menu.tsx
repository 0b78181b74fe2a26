export { type MenuItem, openMenu } from '../ui/controls/context-menu.tsx';
