/* A text table, read twice from start to end. The first byte chooses the options. */
#include <math.h>
#include <sys/mman.h>

#include "fuzz.h"
#include "recording/recording.h"

/* libsndfile is not ours to test, and knows its formats by their first bytes. */
#define BLANK_LINES "\n\n\n\n\n\n\n\n\n\n\n\n"

static void take_warning(const char *message, void *userdata)
{
	(void)userdata;
	REQUIRE(*message && strlen(message) < RECORDING_ERROR_SIZE);
}

static struct recording_options options_of(uint32_t choice)
{
	static const char *const columns[] = { NULL, "2", "x,ch1", "3,1" };

	return (struct recording_options){
		.rate_hz = choice & 1 ? 1000 : 0,
		.unit = choice & 2 ? RECORDING_UNIT_G : RECORDING_UNIT_UNSTATED,
		.columns = columns[choice >> 2 & 3],
		.decimal_mark = choice & 16 ? RECORDING_MARK_COMMA : RECORDING_MARK_UNSTATED,
		.warn = take_warning,
	};
}

/* A table that opened has no error left in it, and is as long as it said. */
static double read_all(struct recording *recording, size_t block)
{
	const struct recording_info *info = recording_info(recording);
	char error[RECORDING_ERROR_SIZE];
	uint64_t length = 0;
	double sum = 0;
	ssize_t count;

	while ((count = recording_read(recording, block, error)) > 0) {
		for (ssize_t i = 0; i < count; i++) {
			float sample = recording_column(recording, info->column_count - 1)[i];

			REQUIRE(!isinf(sample));
			sum += isnan(sample) ? 1 : sample;
		}
		length += count;
	}
	REQUIRE(count == 0 && length == info->length);
	return sum;
}

static void read_twice(struct recording *recording)
{
	const struct recording_info *info = recording_info(recording);
	char error[RECORDING_ERROR_SIZE];
	double sum = read_all(recording, 1000);

	REQUIRE(info->rate_hz > 0 && isfinite(info->rate_hz) && *info->inferred);
	REQUIRE(recording_rewind(recording, error) == 0);
	REQUIRE(read_all(recording, 3) == sum);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fuzz_input input = { data, size };
	const struct recording_options options = options_of(fuzz_number(&input, 1));
	CLEANUP(close_descriptor) int fd = memfd_create("table", MFD_CLOEXEC);
	bool is_utf16 = input.left > 0 && *input.data == 0xff;
	char error[RECORDING_ERROR_SIZE] = "";
	struct recording *recording;
	char path[32];

	REQUIRE(is_utf16 || write(fd, BLANK_LINES, strlen(BLANK_LINES)) > 0);
	REQUIRE(write(fd, input.data, input.left) == (ssize_t)input.left);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	if (recording_open(path, &options, &recording, error) < 0) {
		REQUIRE(*error);
		return 0;
	}
	read_twice(recording);
	recording_close(recording);
	return 0;
}
