// The answer to "why was the build slow, or why did it die?"
export {};
