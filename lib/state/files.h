/* Whole files in a directory that is given by its descriptor. */
#pragma once

#include <stddef.h>

#include "base/macros.h"

#define FILE_NAME_SIZE 64

/* -EBADMSG: it is no regular file, or longer than `limit`. */
MUST_CHECK int file_read(int directory_fd, const char *name, size_t limit, void **ret_bytes,
			 size_t *ret_size);

/* Returns when the bytes are on the disk. After a failure there is no such file. */
MUST_CHECK int file_write(int directory_fd, const char *name, const void *bytes, size_t size);

/* Renames a file to "STEM-N", with the first N that is free. */
MUST_CHECK int file_set_aside(int directory_fd, const char *name, const char *stem,
			      char ret_name[FILE_NAME_SIZE]);
