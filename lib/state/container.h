/* The file around its content: magic, version, compression and checksum. See docs/state-file.md. */
#pragma once

#include <stdint.h>

#include "base/macros.h"

/* Of a file, and of its content when unpacked. */
#define CONTAINER_MAX_BYTES ((size_t)256 * 1024 * 1024)

/* `history` is the same in all the saves that descend from one empty state. -EFBIG: too much. */
MUST_CHECK int container_pack(int64_t history, const void *content, size_t content_size,
			      void **ret_bytes, size_t *ret_size);

/* -EBADMSG: damaged. -EPROTONOSUPPORT: whole, but of a newer version. */
MUST_CHECK int container_check(const void *bytes, size_t size, int64_t *ret_history);
MUST_CHECK int container_unpack(const void *bytes, size_t size, int64_t *ret_history,
				void **ret_content, size_t *ret_size);
