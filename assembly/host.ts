// What the kernels ask of JavaScript. Any of these may throw, which unwinds the kernel.

/** Gives time limits and cancellation a chance. Long kernels call it every few milliseconds of work. */
export declare function poll(): void;

/** Runs the JavaScript function registered as `handle` on two arrays. It may allocate and start other solves. */
export declare function callOut(handle: i32, input: usize, output: usize): f64;

/** Throws: a block of `bytes` does not fit in 4 GiB or, if it is `addressable`, the engine has refused it. */
export declare function outOfMemory(bytes: f64, addressable: bool): void;

/** Runs function `index` of the tape that is being evaluated, which `compileTape` wrote. False if that met a NaN. */
export declare function runCompiled(index: i32): bool;
