// AssemblyScript's number types, as TypeScript sees them in assembly/layout.ts.
type u8 = number;
type u32 = number;
type i32 = number;
