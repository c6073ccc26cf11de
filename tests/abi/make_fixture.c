/* Writes a segment with a record in every kind of block. Usage: make_fixture FILE.gz */
#include <err.h>
#include <zlib.h>

#include "analysis/channel.h"
#include "records.h"
#include "shm/records.h"

static const char config_text[] =
	"sources = ({ name = \"rig\"; type = \"simulator\"; });"
	"speeds = ({ name = \"motor\"; });"
	"channels = ({ name = \"pump\"; label = \"Kühlpumpe\"; source = \"rig\"; speed = \"motor\";"
	"  bearing_orders = [3.5, 5.5, 2.3, 0.4];"
	"  bands = ({ name = \"twice\"; signal = \"vel_raw\"; order = 2; tolerance = 1.5; }); });"
	"alarms = ({ name = \"high\"; point = \"pump.rms_raw\"; alarm = 4; });"
	"outputs = ({ name = \"trip\"; alarms = [\"high\"]; });";

static void print_message(bool is_error, const char *message, void *userdata)
{
	(void)userdata;
	warnx("%s: %s", is_error ? "error" : "warning", message);
}

static struct segment *lay_out(void)
{
	static const struct setting no_settings[] = { {} };
	static const struct source_type simulator = { "simulator", no_settings, .simulated = true };
	const struct source_type *const types[] = { &simulator, NULL };
	const struct places places = { "fixture", "/none", "/none", FIXTURE_CAPTURE_FOLDER };
	CLEANUP(directory_release) struct directory directory = {};
	char error[SEGMENT_ERROR_SIZE] = "cannot lay the segment out";
	struct segment *segment;
	struct config *config;
	struct plan plan;

	if (config_parse("fixture", config_text, strlen(config_text), types, print_message, NULL,
			 &config) < 0 ||
	    plan_init(&plan, config) < 0)
		errx(1, "%s", error);
	plan.groups[0].waveform_length = FIXTURE_BUFFER_LENGTH;
	if (directory_init(&directory, &plan, &places, 1) < 0 ||
	    segment_new(places.instance, &directory, &segment, error) < 0)
		errx(1, "%s", error);
	plan_release(&plan);
	config_unref(config);
	return segment;
}

/* Into each of the first `count` items of the ring's next record. */
static void write_items(struct ring ring, const void *item, size_t count)
{
	uint32_t number = ring_newest(&ring) + 1;
	struct slot *slot = ring_write_begin(&ring, number);

	for (size_t i = 0; i < count; i++)
		slot_write(slot, ring_item_offset(&ring, i), item, ring.block.item_size);
	ring_write_end(&ring, number);
}

static void write_frame(const struct group_rings *rings, uint64_t sequence)
{
	struct frame_head head = { sequence, FIXTURE_SECOND_NS, 0.25 * (double)sequence, 1500 };
	float samples[BUFFER_KIND_COUNT][FIXTURE_BUFFER_LENGTH];
	struct vibmon_buffer buffers[BUFFER_KIND_COUNT];
	struct reading readings[SEGMENT_MAX_POINTS];

	for (size_t i = 0; i < SEGMENT_MAX_POINTS; i++)
		readings[i] = (struct reading){ fixture_value(sequence, i), VIBMON_SIMULATED };
	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++) {
		for (size_t i = 0; i < FIXTURE_BUFFER_LENGTH; i++)
			samples[kind][i] = fixture_value(kind, i);
		buffers[kind] =
			(struct vibmon_buffer){ samples[kind], FIXTURE_BUFFER_LENGTH, 1, 2, 3 };
	}
	if (rings->buffers.head)
		rings_write_buffers(rings, &head, readings, buffers, FIXTURE_BUFFER_LENGTH,
				    VIBMON_SIMULATED);
	rings_write_frame(rings, &head, readings);
}

static void write_records(const struct segment *segment)
{
	const uint32_t none = SEGMENT_NO_GROUP;

	for (uint32_t group = 0; group < segment->directory.header.groups.count; group++) {
		struct group_rings rings = rings_of_group(segment, group);

		for (uint64_t sequence = 0; sequence <= FIXTURE_FRAMES; sequence++)
			write_frame(&rings, sequence);
		write_items(rings.statistics, &fixture_statistics, rings.frames.block.item_count);
	}
	write_items(segment_ring(segment, BLOCK_DIAGNOSIS, 0), &fixture_diagnosis, 1);
	write_items(segment_ring(segment, BLOCK_DAEMON, none), &fixture_daemon, 1);
	write_items(segment_ring(segment, BLOCK_SOURCES, none), &fixture_source, 1);
	write_items(segment_ring(segment, BLOCK_SPEEDS, none), &fixture_speed, 1);
	write_items(segment_ring(segment, BLOCK_WARNINGS, none), &fixture_warning, 1);
	write_items(segment_ring(segment, BLOCK_ALARMS, none), &fixture_alarm, 1);
	write_items(segment_ring(segment, BLOCK_ALARM_EVENTS, none), &fixture_event, 1);
}

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(2, "usage: make_fixture FILE.gz");

	struct segment *segment = lay_out();
	gzFile file = gzopen(argv[1], "wb9");

	write_records(segment);
	if (gzfwrite(segment->mapping, segment->directory.header.size, 1, file) != 1 ||
	    gzclose(file) != Z_OK)
		errx(1, "cannot write %s", argv[1]);
	segment_free(segment);
	return 0;
}
