/** The compiled kernel in base64. `npm run build` writes binary.js from assembly/. */
export const KERNEL_BASE64: string;
