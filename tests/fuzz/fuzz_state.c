/*
 * A state file. Input with the magic is a file, and is tried again with its checksum mended.
 * Any other input is the content, which is packed first.
 */
#include <math.h>
#include <zlib.h>

#include "fuzz.h"
#include "state/container.h"
#include "state/state.h"

#define MAGIC "VIBSTATE"
#define CHECKSUM_SIZE 4
#define EVENT_ROOM 4

/* Each of these takes what is stored, goes on with it as the daemon would, and puts it back. */

static void use_statistics(struct state *state)
{
	static const struct point_description point = { "p", "g", "" };
	static const double edges[] = { 1, 2 };
	struct statistics statistics;

	statistics_init(&statistics, &point, edges, ARRAY_SIZE(edges), 0, false, 1);
	state_restore_statistics(state, "c.p", point.unit, &statistics);
	REQUIRE(statistics.shown.bin_count == ARRAY_SIZE(edges) + 1);
	for (int i = 0; i < 3; i++)
		statistics_add(&statistics, (struct reading){ (float)i + 0.5F }, 0.3, i + 2);
	statistics_latch(&statistics, 5);
	REQUIRE(state_put_statistics(state, "c.p", point.unit, &statistics) == 0);
}

static void use_references(struct state *state)
{
	struct stored_references references;

	if (state_get_references(state, "c", false, &references))
		REQUIRE(state_put_references(state, "c", false, &references) == 0);
}

static void use_alarms(struct state *state)
{
	static const struct alarm_key key = { "a", "c.p" };
	struct stored_alarm alarm = state_get_alarm(state, &key);
	struct vibmon_alarm_event events[EVENT_ROOM];
	size_t count = state_get_alarm_events(state, events, EVENT_ROOM);

	REQUIRE(isnan(alarm.baseline) || (alarm.baseline > 0 && isfinite(alarm.baseline)));
	REQUIRE(state_put_alarm(state, &key, &alarm) == 0);
	REQUIRE(state_put_alarm_events(state, events, count) == 0);
}

static void encode(const struct state *state, void **ret_bytes, size_t *ret_size)
{
	CLEANUP(free_pointer) struct state_snapshot *snapshot = state_snapshot(state);

	REQUIRE(snapshot && state_encode(snapshot, ret_bytes, ret_size) == 0);
}

/* What was loaded can be saved, and then loads and saves to the very same bytes. */
static void save_twice(const struct state *state)
{
	CLEANUP(free_pointer) void *first = NULL;
	CLEANUP(free_pointer) void *second = NULL;
	size_t first_size;
	size_t second_size;
	struct state *again;

	encode(state, &first, &first_size);
	REQUIRE(state_decode(first, first_size, &again) == 0);
	encode(again, &second, &second_size);
	REQUIRE(first_size == second_size && memcmp(first, second, first_size) == 0);
	state_free(again);
}

static void load(const void *bytes, size_t size)
{
	struct state *state;

	if (state_decode(bytes, size, &state) < 0)
		return;
	use_statistics(state);
	use_references(state);
	use_alarms(state);
	save_twice(state);
	state_free(state);
}

static void load_mended(const uint8_t *data, size_t size)
{
	CLEANUP(free_pointer) uint8_t *file = fuzz_bytes(&(struct fuzz_input){ data, size }, size);
	size_t end = size - CHECKSUM_SIZE;
	uLong checksum = crc32_z(0, file, end);

	for (size_t i = 0; i < CHECKSUM_SIZE; i++)
		file[end + i] = (uint8_t)(checksum >> 8 * i);
	load(file, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CLEANUP(free_pointer) void *file = NULL;
	size_t file_size;

	load(data, size);
	if (size >= strlen(MAGIC) && memcmp(data, MAGIC, strlen(MAGIC)) == 0) {
		load_mended(data, size);
	} else {
		REQUIRE(container_pack(1, data, size, &file, &file_size) == 0);
		load(file, file_size);
	}
	return 0;
}
