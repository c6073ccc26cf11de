/* Errors, warnings and the exit status. */
#pragma once

#include <stdbool.h>

#include "base/macros.h"

#define EXIT_USAGE 2

PRINTF_LIKE(1) void notice(const char *format, ...);
void print_usage_hint(void);

/* Both print a message and give the exit status. */
#define fail(...) (notice(__VA_ARGS__), EXIT_FAILURE)
#define usage_error(...) (notice(__VA_ARGS__), print_usage_hint(), EXIT_USAGE)

/* The command whose help a usage error points to. */
void message_set_command(const char *name);

__attribute__((noreturn)) void out_of_memory(void);

/* Ends the program if an allocation gave NULL. */
__attribute__((returns_nonnull)) void *allocated(void *memory);

/* Flushes standard output. False once it takes no more, and the command should end. */
bool output_flush(void);

/* The final exit status. Lost output is a failure, unless its reader left. */
int output_finish(int status);
