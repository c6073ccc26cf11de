/*
 * libiio 0.x prints to stderr, with no way to turn that off, and would fill the log with a few
 * lines for every attempt to reach a device that is gone.
 */
#pragma once

/* From now on, what the calling thread prints to stderr is only kept for chatter_last_error(). */
void chatter_catch(void);

/* The last error that libiio printed since then, or "". */
const char *chatter_last_error(void);
