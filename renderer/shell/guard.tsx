export { Guard } from '../ui/controls/guard.tsx';
