// The address of an array. The build reads these names, and lets a caller pass only that kind of array.
export type F32s = usize;
export type F64s = usize;
export type I32s = usize;
export type I16s = usize;
export type Bytes = usize;
/** An array that the caller may leave out. Its address is then 0. */
export type F32sOrNone = usize;
export type F64sOrNone = usize;
