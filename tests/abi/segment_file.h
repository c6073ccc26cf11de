/* The fixture's bytes, and a way to show bytes to libvibmon as a daemon's segment. */
#pragma once

#include <stddef.h>

#define SEGMENT_FILE_ROOM (1 << 20)

/* Both end the program if they fail. The caller frees the bytes. */
char *segment_file_load(size_t *ret_size);

/* Each call makes a new file, as a restart does. */
void segment_file_publish(const char *instance, const char *bytes, size_t size);
void segment_file_remove(const char *instance);
