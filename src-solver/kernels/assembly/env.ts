/** 0 on the calling thread, and below `threadCount()` on every other: the index of this thread's scratch space. */
export declare const threadIndex: i32;
