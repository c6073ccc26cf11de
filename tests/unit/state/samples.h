/* States and statistics for the tests to store. */
#pragma once

#include <zlib.h>

#include "state/private.h"
#include "unit/suite.h"

#define VERSION_OFFSET 8

static inline struct state *empty_state(void)
{
	struct state *state = NULL;

	ck_assert_int_eq(state_new(&state), 0);
	return state;
}

/* With edges at `edge` and twice that. */
static inline struct statistics fresh_statistics(double edge, bool simulated, int64_t now_ns)
{
	struct statistics statistics;

	statistics_init(&statistics, &(struct point_description){ "rms_raw", "g", "" },
			(double[]){ edge, 2 * edge }, 2, 3, simulated, now_ns);
	return statistics;
}

static inline struct writer encoded(const struct state *state)
{
	CLEANUP(free_pointer) struct state_snapshot *snapshot = state_snapshot(state);
	void *bytes = NULL;
	size_t size = 0;

	ck_assert_ptr_nonnull(snapshot);
	ck_assert_int_eq(state_encode(snapshot, &bytes, &size), 0);
	return (struct writer){ bytes, size, size };
}

/* Frees the state, and returns what its bytes give. */
static inline struct state *through_bytes(struct state *state)
{
	struct writer file = encoded(state);

	state_free(state);
	ck_assert_int_eq(state_decode(file.bytes, file.size, &state), 0);
	free(file.bytes);
	return state;
}

static inline void mend_checksum(struct writer *file)
{
	file->size -= 4;
	put_integer(file, crc32_z(0, file->bytes, file->size), 4);
}
