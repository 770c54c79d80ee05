// Arithmetic that reads the same for one double (`f64`) and for four single-precision SIMD lanes (`v128`).

export function constant<T>(value: f64): T {
  if (isVector<T>()) return <T>f32x4.splat(<f32>value);
  return <T>value;
}

export function add<T>(a: T, b: T): T {
  if (isVector<T>()) return <T>f32x4.add(<v128>a, <v128>b);
  return <T>(a + b);
}

export function sub<T>(a: T, b: T): T {
  if (isVector<T>()) return <T>f32x4.sub(<v128>a, <v128>b);
  return <T>(a - b);
}

export function mul<T>(a: T, b: T): T {
  if (isVector<T>()) return <T>f32x4.mul(<v128>a, <v128>b);
  return <T>(a * b);
}

export function div<T>(a: T, b: T): T {
  if (isVector<T>()) return <T>f32x4.div(<v128>a, <v128>b);
  return <T>(a / b);
}

export function magnitude<T>(a: T): T {
  if (isVector<T>()) return <T>f32x4.abs(<v128>a);
  return <T>abs<f64>(<f64>a);
}

export function clamp<T>(value: T, low: T, high: T): T {
  if (isVector<T>()) return <T>f32x4.pmin(f32x4.pmax(<v128>value, <v128>low), <v128>high);
  return value < low ? low : value > high ? high : value;
}

/** a + b c */
export function addProduct<T>(a: T, b: T, c: T): T {
  return add(a, mul(b, c));
}

export function half<T>(a: T): T {
  return mul(a, constant<T>(0.5));
}

export function dot<T>(ax: T, ay: T, bx: T, by: T): T {
  return add(mul(ax, bx), mul(ay, by));
}

export function cross<T>(ax: T, ay: T, bx: T, by: T): T {
  return sub(mul(ax, by), mul(ay, bx));
}

export function squaredLength<T>(x: T, y: T): T {
  return dot(x, y, x, y);
}

export const LANES = 4;

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function smallest(a: v128): f32 {
  const pairs = f32x4.pmin(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmin(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** The first lane of `a` that holds `value`. */
export function findLane(a: v128, value: f32): i32 {
  return ctz(i32x4.bitmask(f32x4.eq(a, all(value)))) & 3;
}

/** Reads one lane of the vector that starts `offset` bytes into `owner`. */
export function getLane<T>(owner: T, offset: usize, lane: i32): f32 {
  return load<f32>(changetype<usize>(owner) + offset + (lane << 2));
}

export function setLane<T>(owner: T, offset: usize, lane: i32, value: f64): void {
  store<f32>(changetype<usize>(owner) + offset + (lane << 2), <f32>value);
}
