// Plain arrays, each known by its address. Nothing checks an index.

export function int(array: usize, index: u32): i32 {
  return load<i32>(array + (index << 2));
}

export function setInt(array: usize, index: u32, value: i32): void {
  store<i32>(array + (index << 2), value);
}

export function double(array: usize, index: u32): f64 {
  return load<f64>(array + (index << 3));
}

export function setDouble(array: usize, index: u32, value: f64): void {
  store<f64>(array + (index << 3), value);
}

export function long(array: usize, index: u32): i64 {
  return load<i64>(array + (index << 3));
}

export function setLong(array: usize, index: u32, value: i64): void {
  store<i64>(array + (index << 3), value);
}
