// What counts as the framework: the code that every Next.js app has, and that no user can take out.

const FRAMEWORK_PACKAGES = new Set([
  ...['next', '@next/env', 'styled-jsx', '@swc/helpers', 'client-only', 'server-only'],
  ...['react', 'react-dom', 'scheduler'],
  // Every app that checks its types has these declarations.
  ...['typescript', '@types/node', 'undici-types', '@types/react', '@types/react-dom', 'csstype'],
]);

export const isFrameworkPackage = (name: string): boolean => FRAMEWORK_PACKAGES.has(name);

/** Next.js makes these files up and places them in the project. The last is webpack's output, which PostCSS minifies. */
const GENERATED_FILE = /(^|\/)\.next(-internal)?\/|_\.loader\.mjs$|(^|\/)static\/css\/[0-9a-f]{16}\.css$/;

export const isGeneratedByFramework = (path: string): boolean => GENERATED_FILE.test(path);

/** Next.js's own loaders are part of compiling a module, except for Babel. Its copy of sass-loader lies elsewhere. */
export const isFrameworkLoader = (path: string): boolean => /(^|\/)next\/dist\/build\/(?!babel)/.test(path);

/** Next.js 14 to 16 treat these as listed under `optimizePackageImports`, and `geist` under `transpilePackages`. */
const OPTIMIZED_PACKAGES = new Set([
  ...['lucide-react', 'react-icons', '@tabler/icons-react', '@heroicons/react', '@ant-design/icons', 'geist'],
  ...['@mui/material', '@mui/icons-material', '@material-ui/core', '@material-ui/icons', 'mui-core', 'antd'],
  ...['react-bootstrap', '@headlessui/react', '@headlessui-float/react', '@tremor/react', 'recharts', '@visx/visx'],
  ...['date-fns', 'lodash-es', 'ramda', 'rxjs', 'effect', 'ahooks', 'react-use'],
]);

export const isOptimizedByDefault = (name: string): boolean =>
  OPTIMIZED_PACKAGES.has(name) || name.startsWith('@effect/');
