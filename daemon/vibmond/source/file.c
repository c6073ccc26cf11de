/* The file source: replays a recording. */
#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "recording/recording.h"
#include "source/pacer.h"

struct file_settings {
	const char *path;
	bool loop;
	double pace;
	struct recording_options options;
};

struct player {
	struct source *source;
	const struct file_settings *settings;
	struct recording *recording;
	struct pacer pacer;
	bool has_played; /* a sample since the recording's start */
	const float **columns;
	char warnings[RECORDING_ERROR_SIZE];
};

static const struct setting file_settings[] = {
	SETTING(PATH, "path", struct file_settings, path, .required = true),
	SETTING(BOOL, "loop", struct file_settings, loop),
	PACE_SETTING(struct file_settings),
	SETTING(NUMBER, "rate", struct file_settings, options.rate_hz, .min = MIN_INPUT_RATE_HZ,
		.max = MAX_INPUT_RATE_HZ, .unit = "Hz"),
	SETTING(WORD, "unit", struct file_settings, options.unit, .words = recording_unit_words),
	SETTING(NUMBER, "full_scale", struct file_settings, options.full_scale, .min = 1e-6,
		.max = 1e9),
	SETTING(TEXT, "columns", struct file_settings, options.columns),
	SETTING(WORD, "decimal_mark", struct file_settings, options.decimal_mark,
		.words = recording_mark_words),
	{},
};

/* Turns "--full-scale 16", as analyze takes it, into "`full_scale` 16". */
static void write_options_as_keys(const char *message, char *text)
{
	while (*message) {
		if (strncmp(message, " --", 3) != 0) {
			*text++ = *message++;
			continue;
		}
		text = stpcpy(text, " `");
		for (message += 3; islower((unsigned char)*message) || *message == '-'; message++)
			*text++ = (char)(*message == '-' ? '_' : *message);
		*text++ = '`';
	}
	*text = '\0';
}

static int fail(const struct player *player, int error, const char *message)
{
	char text[RECORDING_ERROR_SIZE];

	write_options_as_keys(message, text);
	return source_fail(player->source, error, "%s: %s", player->settings->path, text);
}

static void keep_warning(const char *message, void *userdata)
{
	struct player *player = userdata;
	size_t length = strlen(player->warnings);

	snprintf(player->warnings + length, sizeof(player->warnings) - length, "%s%s",
		 length > 0 ? ". " : "", message);
}

static bool keeps_running(double fraction, void *userdata)
{
	const struct player *player = userdata;
	struct pollfd stop = { source_stop_fd(player->source), POLLIN };

	(void)fraction;
	return poll(&stop, 1, 0) <= 0;
}

static void file_close(void *state)
{
	struct player *player = state;

	if (player->recording)
		recording_close(player->recording);
	free(player->columns);
	free(player);
}

static int start_stream(struct player *player)
{
	const struct recording_info *info = recording_info(player->recording);
	CLEANUP(free_pointer)
	struct source_input *inputs = calloc(info->column_count, sizeof(*inputs));
	const struct source_stream stream = {
		.inputs = inputs,
		.input_count = info->column_count,
		.rate_hz = info->rate_hz,
		.pace = player->settings->pace,
	};

	player->columns = calloc(info->column_count, sizeof(*player->columns));
	if (!inputs || !player->columns)
		return fail(player, -ENOMEM, "out of memory");
	for (size_t i = 0; i < info->column_count; i++) {
		snprintf(inputs[i].name, sizeof(inputs[i].name), "ch%zu", i + 1);
		inputs[i].is_voltage = info->columns[i].is_voltage;
		inputs[i].clip_low = info->columns[i].clip_low;
		inputs[i].clip_high = info->columns[i].clip_high;
	}
	pacer_init(&player->pacer, stream.rate_hz, stream.pace);
	return source_start(player->source, &stream);
}

/* Warnings come first, as a long remark is cut off. */
static void remark(struct player *player)
{
	const char *inferred = recording_info(player->recording)->inferred;

	if (*inferred)
		keep_warning(inferred, player);
	if (*player->warnings)
		source_remark(player->source, "%s", player->warnings);
}

static int file_open(struct source *source, const void *raw_settings, void **ret_state)
{
	const struct file_settings *settings = raw_settings;
	struct player *player = calloc(1, sizeof(*player));
	struct recording_options options = settings->options;
	char message[RECORDING_ERROR_SIZE];
	int error;

	if (!player)
		return source_fail(source, -ENOMEM, "out of memory");
	player->source = source;
	player->settings = settings;
	options.warn = keep_warning;
	options.progress = keeps_running;
	options.userdata = player;
	error = recording_open(settings->path, &options, &player->recording, message);
	error = error < 0 ? fail(player, error, message) : start_stream(player);
	if (error < 0) {
		file_close(player);
		return error;
	}
	remark(player);
	*ret_state = player;
	return 0;
}

static int reach_end(struct player *player)
{
	char message[RECORDING_ERROR_SIZE];
	int error;

	if (!player->has_played)
		return fail(player, -ENODATA, "it has no samples");
	if (!player->settings->loop)
		return SOURCE_END;
	player->has_played = false;
	error = recording_rewind(player->recording, message);
	return error < 0 ? fail(player, error, message) : 0;
}

static int file_read(void *state)
{
	struct player *player = state;
	char message[RECORDING_ERROR_SIZE];
	ssize_t count = recording_read(player->recording, player->pacer.block, message);

	if (count < 0)
		return fail(player, (int)count, message);
	if (count == 0)
		return reach_end(player);
	player->has_played = true;
	for (size_t i = 0; i < recording_info(player->recording)->column_count; i++)
		player->columns[i] = recording_column(player->recording, i);
	if (pacer_wait(&player->pacer, player->source, (size_t)count))
		source_deliver(player->source, player->columns, NULL, (size_t)count);
	return 0;
}

const struct source_driver file_driver = {
	.type = {
		.name = "file",
		.settings = file_settings,
		.settings_size = sizeof(struct file_settings),
	},
	.can_wait = true,
	.open = file_open,
	.read = file_read,
	.close = file_close,
};
