// Short names for arithmetic on four single-precision lanes.

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function scale(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

/** x² + y², lane by lane. */
export function squared(x: v128, y: v128): v128 {
  return add(mul(x, x), mul(y, y));
}

export function dot(a: v128, b: v128): f32 {
  const products = mul(a, b);
  const pairs = add(products, v128.shuffle<f32>(products, products, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function smallest(a: v128): f32 {
  const pairs = f32x4.pmin(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmin(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** The first lane of `a` that holds `value`. */
export function laneOf(a: v128, value: f32): i32 {
  return ctz(i32x4.bitmask(f32x4.eq(a, all(value))));
}
