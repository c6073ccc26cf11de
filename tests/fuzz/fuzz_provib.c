/* What a PRO-VIB may send: replies, bursts and streams. The first byte chooses which. */
#include "base/clock.h"
#include "fieldbus/provib_stream.h"
#include "fuzz/fuzz.h"

#define MAX_STREAM_BYTES 60000

static void fuzz_reply(struct fuzz_input *input)
{
	uint8_t command = (uint8_t)fuzz_number(input, 1);
	enum provib_reply_form form = fuzz_number(input, 1) % 3;
	struct provib_alarms alarms = {};
	uint8_t data[PROVIB_MAX_DATA];
	size_t size = input->left;
	uint8_t *bytes = fuzz_bytes(input, size);

	if (provib_parse_reply(command, form, bytes, size, data, &alarms) == 0) {
		size_t head = size - provib_data_size(command);

		for (size_t node = 0; node <= PROVIB_MAX_NODE; node++)
			head -= (size_t)alarms.count[node] * PROVIB_ALARM_BYTES;
		REQUIRE(head == 1 || head == 2);
	}
	REQUIRE(provib_parse_unasked(bytes, size, &alarms) <= size);
	free(bytes);
}

static void require_within(const struct provib_frames *frames, const uint8_t *bytes, size_t size)
{
	REQUIRE(frames->count > 0 && frames->bytes >= bytes);
	REQUIRE(frames->bytes + (frames->count - 1) * frames->stride + PROVIB_MAX_DATA <=
		bytes + size);
}

static void fuzz_burst(struct fuzz_input *input)
{
	size_t count = 1 + fuzz_number(input, 1);
	enum provib_reply_form form = fuzz_number(input, 1) % 3;
	enum provib_framing framing = fuzz_number(input, 1) % 3;
	size_t size = input->left;
	uint8_t *bytes = fuzz_bytes(input, size);
	struct provib_frames frames;

	if (provib_parse_burst(bytes, size, form, framing, count, &frames) == 0) {
		REQUIRE(frames.count == count);
		require_within(&frames, bytes, size);
	}
	free(bytes);
}

/* A read is its size, the milliseconds before it, how often it comes, and its bytes. */
static void fuzz_stream(struct fuzz_input *input)
{
	struct provib_stream *stream = calloc(1, sizeof(*stream));
	int64_t now_ns = 0;
	size_t given = 0;

	REQUIRE(stream);
	stream->framing = fuzz_number(input, 1) % 3;
	stream->rate_hz = 100 + fuzz_number(input, 2) % 9901;
	stream->gravity[2] = fuzz_number(input, 2);
	stream->follows_gravity = true;
	while (input->left > 0) {
		size_t size = 1 + fuzz_number(input, 2) % PROVIB_MAX_FEED;
		int64_t wait_ns = fuzz_number(input, 1) * NS_PER_MS;
		uint32_t times = fuzz_number(input, 1);
		uint8_t *bytes = fuzz_bytes(input, size);
		struct provib_block block;

		for (; times > 0 && stream->last.position < MAX_STREAM_BYTES; times--) {
			now_ns += wait_ns;
			if (!provib_stream_feed(stream, bytes, size, now_ns, wait_ns > 0, &block))
				continue;
			require_within(&block.frames, stream->bytes, stream->size);
			REQUIRE(block.frames.count <= PROVIB_MAX_BLOCK_FRAMES);
			given += block.frames.count * PROVIB_PLAIN_STRIDE;
			REQUIRE(given <= stream->last.position);
		}
		free(bytes);
	}
	free(stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	void (*const parts[])(struct fuzz_input *) = { fuzz_reply, fuzz_burst, fuzz_stream };
	struct fuzz_input input = { data, size };

	parts[fuzz_number(&input, 1) % ARRAY_SIZE(parts)](&input);
	return 0;
}
