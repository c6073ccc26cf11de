/* The iio source: buffered capture through libiio. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>

#include "source/iio/intake.h"

#define BLOCK_S 0.02
/* The most that a DMA driver grants, and what a kernel can still allocate in one piece. */
#define MAX_BLOCKS 64
#define MAX_KERNEL_BYTES (2 * (size_t)1024 * 1024)
#define MIN_BLOCKS 8

/* libiio gives up first, and the daemon only when that hangs or samples are long in doubt. */
#define TIMEOUT_MARGIN_S 1.0

struct capture {
	struct board board;
	struct iio_buffer *buffer;
	size_t scan_size;
	struct intake *intake;
};

static int start_stream(const struct board *board)
{
	CLEANUP(free_pointer)
	struct source_input *inputs = calloc(board->input_count, sizeof(*inputs));
	const struct source_stream stream = {
		.inputs = inputs,
		.input_count = board->input_count,
		.rate_hz = board->rate_hz,
		.timeout_s = board->settings->timeout_s + TIMEOUT_MARGIN_S,
		.is_hardware = true,
	};

	if (!inputs)
		return source_fail(board->source, -ENOMEM, "out of memory");
	for (size_t i = 0; i < board->input_count; i++) {
		const struct board_input *input = &board->inputs[i];

		snprintf(inputs[i].name, sizeof(inputs[i].name), "%s",
			 iio_channel_get_id(input->channel));
		inputs[i].is_voltage = input->is_voltage;
		scan_limits(&input->format, &inputs[i].clip_low, &inputs[i].clip_high);
	}
	return source_start(board->source, &stream);
}

static int explain_buffer(const struct board *board, int error)
{
	if (error != -EINVAL)
		return board_fail(board, error, "start the buffer of %s", board->settings->device);
	return source_fail(board->source, error, "%s refuses to start its buffer: it may need %s",
			   board->settings->device,
			   board->trigger ? "other `inputs`" : "a `trigger`, or other `inputs`");
}

/* The kernel rounds a buffer up to a power of two. Asking for one tells how much it holds. */
static int start_buffer(struct capture *capture)
{
	const struct board *board = &capture->board;
	size_t block = (size_t)exp2(round(log2(board->rate_hz * BLOCK_S)));
	unsigned int blocks = MAX_BLOCKS;
	int error;

	capture->scan_size = (size_t)iio_device_get_sample_size(board->device);
	while (blocks > MIN_BLOCKS && blocks * block * capture->scan_size > MAX_KERNEL_BYTES)
		blocks /= 2;
	error = iio_device_set_kernel_buffers_count(board->device, blocks);
	if (error < 0)
		return board_fail(board, error, "size the buffer of %s", board->settings->device);

	capture->intake = intake_new(board, block, blocks * block);
	if (!capture->intake)
		return source_fail(board->source, -ENOMEM, "out of memory");
	capture->buffer = iio_device_create_buffer(board->device, block, false);
	return capture->buffer ? 0 : explain_buffer(board, errno > 0 ? -errno : -EIO);
}

static void capture_cancel(void *state)
{
	struct capture *capture = state;

	iio_buffer_cancel(capture->buffer);
}

static void capture_close(void *state)
{
	struct capture *capture = state;

	if (capture->buffer) {
		/* Or else libiio would wait for a goodbye from an iiod that may be frozen. */
		capture_cancel(capture);
		iio_buffer_destroy(capture->buffer);
	}
	intake_free(capture->intake);
	board_close(&capture->board);
	free(capture);
}

/* libiio writes to the socket of an iiod that has died. */
static void block_sigpipe(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGPIPE);
	pthread_sigmask(SIG_BLOCK, &signals, NULL);
}

static int capture_open(struct source *source, const void *settings, void **ret_state)
{
	struct capture *capture = calloc(1, sizeof(*capture));
	int error;

	if (!capture)
		return source_fail(source, -ENOMEM, "out of memory");
	block_sigpipe();
	error = board_open(&capture->board, source, settings);
	if (error == 0)
		error = start_stream(&capture->board);
	if (error == 0)
		error = start_buffer(capture);
	if (error < 0) {
		capture_close(capture);
		return error;
	}
	*ret_state = capture;
	return 0;
}

static int capture_read(void *state)
{
	struct capture *capture = state;
	const struct board *board = &capture->board;
	const char *device = board->settings->device;
	ssize_t size = iio_buffer_refill(capture->buffer);

	if (size == -ETIMEDOUT)
		return source_fail(board->source, -ETIMEDOUT,
				   "no data from %s: check the device, its trigger and its cable, "
				   "and that no other program uses it",
				   device);
	if (size < 0)
		return board_fail(board, (int)size, "read from %s", device);

	/* iiod then sends the channels of all its clients, and drops what does not fit. */
	if ((size_t)iio_buffer_step(capture->buffer) != capture->scan_size)
		return source_fail(board->source, -EBUSY,
				   "another client of iiod captures from %s: stop it", device);
	if (size == 0 || (size_t)size % capture->scan_size != 0)
		return source_fail(board->source, -EPROTO, "%s sent a broken block", device);
	intake_take_scans(capture->intake, capture->buffer, (size_t)size / capture->scan_size);
	return 0;
}

const struct source_driver iio_driver = {
	.type = {
		.name = "iio",
		.settings = iio_setting_table,
		.settings_size = sizeof(struct iio_settings),
		.check = iio_settings_check,
	},
	/* The kernel's buffer takes up a pause, and a longer one is found out as any overrun is. */
	.can_wait = true,
	.open = capture_open,
	.read = capture_read,
	.close = capture_close,
	.cancel = capture_cancel,
};
